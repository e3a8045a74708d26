/* The page around the body: the head with its sheets, the preview text and the outer block. */
#include "mail/mjml/markup.h"
#include "mail/mjml/sanitize.h"

enum { USUAL_HEAD_SIZE = 4096 };

/* Evens out the clients' own styles, and makes Outlook draw at 96 dpi on every screen. */
static const char fixed_head[] =
    "<meta http-equiv=\"Content-Type\" content=\"text/html; charset=UTF-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n" NOT_OUTLOOK
    "<meta http-equiv=\"X-UA-Compatible\" content=\"IE=edge\">" END_NOT_OUTLOOK "\n"
    "<style>\n"
    "#outlook a{padding:0}\n"
    "body{margin:0;padding:0;-webkit-text-size-adjust:100%;-ms-text-size-adjust:100%}\n"
    "table,td{border-collapse:collapse;mso-table-lspace:0pt;mso-table-rspace:0pt}\n"
    "img{border:0;height:auto;line-height:100%;outline:none;text-decoration:none;-ms-interpolation-"
    "mode:bicubic}\n"
    "p{display:block;margin:13px 0}\n"
    "</style>\n"
    "<!--[if "
    "mso]><noscript><xml><o:OfficeDocumentSettings><o:AllowPNG/><o:PixelsPerInch>96</"
    "o:PixelsPerInch>"
    "</o:OfficeDocumentSettings></xml></noscript><![endif]-->\n"
    "<!--[if lte mso 11]><style>.mj-outlook-group-fix{width:100%!important}</style><![endif]-->\n";

/* These two apply below the breakpoint. */
static const char image_rules[] = "table.mj-full-width-mobile{width:100%!important}\n"
                                  "td.mj-full-width-mobile{width:auto!important}\n";

#define MENU ".mj-menu-checkbox[type=checkbox]"
static const char hamburger_rules[] =
    MENU "~.mj-inline-links{display:none!important}\n" MENU ":checked~.mj-inline-links," MENU
         "~.mj-menu-trigger"
         "{display:block!important;max-width:none!important;max-height:none!important;font-size:"
         "inherit!important}\n" MENU "~.mj-inline-links>a," MENU
         ":checked~.mj-menu-trigger .mj-menu-icon-close{display:block!important}\n" MENU
         ":checked~.mj-menu-trigger .mj-menu-icon-open{display:none!important}\n";

/* Some webmail renames <input> to <noinput>, and what follows then lands inside it. */
static const char renamed_input_rules[] =
    "noinput.mj-menu-checkbox,noinput.mj-accordion-checkbox,.mj-carousel noinput,.mj-carousel "
    "noinput .mj-carousel-image-1"
    "{display:block!important;max-height:none!important;visibility:visible!important}\n";

/* Thunderbird cannot check the box, so it keeps the texts open. Gmail drops a sheet with nested
 * at-rules, which is what the last line is for: it would fold the texts and never unfold them. */
#define FOLDED "input.mj-accordion-checkbox+* "
#define UNFOLDED "input.mj-accordion-checkbox:checked+* "
static const char accordion_sheet[] =
    "<style>\n@media yahoo,only screen and (min-width:0){\n"
    ".mj-accordion-element{display:block}\n" FOLDED
    ".mj-accordion-title{cursor:pointer;touch-action:manipulation;-webkit-user-select:none;user-"
    "select:none}\n" FOLDED ".mj-accordion-content{overflow:hidden;display:none}\n" UNFOLDED
    ".mj-accordion-content{display:block}\n" FOLDED ".mj-accordion-more," UNFOLDED
    ".mj-accordion-less{display:block!important}\n"
    "input.mj-accordion-checkbox,.mj-accordion-less," UNFOLDED
    ".mj-accordion-more{display:none!important}\n"
    "}\n"
    ".moz-text-html " FOLDED
    ".mj-accordion-title{cursor:auto;-webkit-user-select:auto;user-select:auto}\n"
    ".moz-text-html " FOLDED ".mj-accordion-content{display:block}\n"
    ".moz-text-html " FOLDED ".mj-accordion-ico{display:none}\n"
    "@goodbye{@gmail}\n</style>\n";

/* Each carousel's own rules follow, and show what these hide. */
#define CHOSEN ".mj-carousel-radio:checked~.mj-carousel-content "
static const char shared_carousel_rules[] =
    ".mj-carousel{-webkit-user-select:none;user-select:none}\n"
    ".mj-carousel-thumbnail,.mj-carousel-next,.mj-carousel-previous{touch-action:manipulation}\n"
    ".mj-carousel-previous-icons,.mj-carousel-next-icons{display:block!important}\n" CHOSEN
    ".mj-carousel-thumbnail{display:inline-block!important}\n"
    ".mj-carousel-radio,.mj-carousel-next,.mj-carousel-previous,.mj-carousel-image "
    "img+div,.mj-carousel-thumbnail img+div,"
    "[owa] .mj-carousel-thumbnail," CHOSEN ".mj-carousel-image,"
    ".mj-carousel-thumbnail:hover~.mj-carousel-main .mj-carousel-images "
    ".mj-carousel-image{display:none!important}\n";

static void put_column_rules(const platen_mjml_compiler *compiler, const char *scope,
                             platen_buffer *out)
{
    for (platen_text rules = platen_buffer_text(&compiler->column_rules); rules.length > 0;) {
        size_t length = platen_text_find(rules, PLATEN_TEXT("\n"), 0) + 1;
        put(out, scope);
        platen_buffer_add(out, platen_text_slice(rules, 0, length));
        rules = platen_text_from(rules, length);
    }
}

/* Thunderbird reads a media attribute but no @media, and Outlook on the web reads neither. */
static void put_column_sheets(const platen_mjml_compiler *compiler, platen_text breakpoint,
                              bool forces_desktop, platen_buffer *out)
{
    put(out, "<style>\n@media only screen and (min-width:");
    platen_buffer_add(out, breakpoint);
    put(out, "){\n");
    put_column_rules(compiler, "", out);
    put(out, "}\n</style>\n<style media=\"screen and (min-width:");
    platen_buffer_add(out, breakpoint);
    put(out, ")\">\n");
    put_column_rules(compiler, ".moz-text-html ", out);
    put(out, "</style>\n");
    if (forces_desktop) {
        put(out, "<style>\n");
        put_column_rules(compiler, "[owa] ", out);
        put(out, "</style>\n");
    }
}

static void put_narrow_sheet(platen_text breakpoint, const char *rules, platen_buffer *out)
{
    put(out, "<style>\n@media only screen and (max-width:");
    platen_buffer_add(out, PIXELS(platen_mjml_whole(breakpoint) - 1));
    put(out, "){\n");
    put(out, rules);
    put(out, "}\n</style>\n");
}

/* Each has a <style> of its own, as Gmail drops a whole sheet for one rule that it dislikes. */
static void put_component_sheets(const platen_mjml_compiler *compiler, const platen_mjml_node *root,
                                 platen_buffer *out)
{
    platen_text breakpoint =
        compiler->head.breakpoint.length > 0 ? compiler->head.breakpoint : PLATEN_TEXT("480px");
    if (compiler->column_rules.length > 0) {
        put_column_sheets(
            compiler, breakpoint,
            platen_text_is(platen_mjml_own_value(root, PLATEN_MJML_ID(owa)), "desktop"), out);
    }
    if (compiler->uses & PLATEN_MJML_USES_IMAGE) {
        put_narrow_sheet(breakpoint, image_rules, out);
    }
    if (compiler->uses & PLATEN_MJML_USES_HAMBURGER) {
        put_narrow_sheet(breakpoint, hamburger_rules, out);
    }
    if (compiler->uses & PLATEN_MJML_USES_ACCORDION) {
        put(out, accordion_sheet);
    }
    if (compiler->widget_count > 0 || (compiler->uses & PLATEN_MJML_USES_ACCORDION)) {
        put(out, "<style>\n");
        put(out, renamed_input_rules);
        put(out, compiler->carousel_rules.length > 0 ? shared_carousel_rules : "");
        platen_buffer_add(out, platen_buffer_text(&compiler->carousel_rules));
        put(out, "</style>\n");
    }
}

static void put_lines(const platen_mjml_list *list, platen_buffer *out)
{
    for (const platen_mjml_link *link = list->first; link; link = link->next) {
        platen_buffer_add(out, link->node->content);
        put(out, "\n");
    }
}

static void put_file_start(const platen_mjml_node *root, platen_buffer *out)
{
    for (const platen_mjml_node *node = root->children; node; node = node->next) {
        if (node->component == PLATEN_MJML_RAW &&
            platen_text_is(platen_mjml_own_value(node, PLATEN_MJML_ID(position)), "file-start")) {
            platen_buffer_add(out, node->content);
            put(out, "\n");
        }
    }
}

/* Webmail drops <html>, so the outer block has these too. */
static void put_language(const platen_mjml_node *root, platen_buffer *out)
{
    platen_text language = platen_mjml_own_value(root, PLATEN_MJML_ID(lang));
    platen_text direction = platen_mjml_own_value(root, PLATEN_MJML_ID(dir));
    put_attribute(out, "lang", language.length > 0 ? language : PLATEN_TEXT("und"));
    put_attribute(out, "dir", direction.length > 0 ? direction : PLATEN_TEXT("auto"));
}

static bool write_head(platen_mjml_compiler *compiler, const platen_mjml_node *root,
                       platen_buffer *out)
{
    const platen_mjml_head *head = &compiler->head;
    put(out, "<head>\n<title>");
    platen_buffer_add(out, head->title);
    put(out, "</title>\n");
    put(out, fixed_head);
    if (!platen_mjml_write_fonts(compiler, out)) {
        return false;
    }
    put_component_sheets(compiler, root, out);
    if (head->styles.first) {
        put(out, "<style>\n");
        put_lines(&head->styles, out);
        put(out, "</style>\n");
    }
    put_lines(&head->raws, out);
    put(out, "</head>\n");
    return true;
}

bool platen_mjml_write_document(platen_mjml_compiler *compiler, const platen_mjml_node *root,
                                platen_buffer *out)
{
    platen_text label = compiler->head.title;
    const char *loss;
    size_t expected = compiler->body.length + USUAL_HEAD_SIZE;
    platen_buffer_expect(out, expected);
    put_file_start(root, out);
    put(out, "<!doctype html>\n<html");
    put_language(root, out);
    put(out, " xmlns=\"http://www.w3.org/1999/xhtml\" xmlns:v=\"urn:schemas-microsoft-com:vml\""
             " xmlns:o=\"urn:schemas-microsoft-com:office:office\">\n");
    if (!write_head(compiler, root, out) ||
        !platen_mjml_sanitize(compiler->runtime, PLATEN_MJML_TYPE_TEXT, &label, &loss)) {
        return false;
    }
    put(out, "<body style=\"word-spacing:normal;");
    put_style(out, "background-color", compiler->background_color);
    put(out, "\">\n");
    if (compiler->head.preview.length > 0) {
        put(out, "<div "
                 "style=\"display:none;font-size:1px;color:#ffffff;line-height:1px;max-height:0;"
                 "max-width:0;opacity:0;overflow:hidden\">");
        platen_buffer_add(out, compiler->head.preview);
        put(out, "</div>\n");
    }
    put(out, "<div role=\"article\" aria-roledescription=\"email\"");
    put_attribute(out, "aria-label", label.length > 0 ? label : (platen_text){0});
    put_attribute(out, "class", compiler->body_classes);
    put_language(root, out);
    put(out, " style=\"");
    put_style(out, "background-color", compiler->background_color);
    put(out, "\">\n");
    platen_buffer_add(out, platen_buffer_text(&compiler->body));
    put(out, "</div>\n</body>\n</html>\n");
    return true;
}
