/* Recognises conditional comments, and whom they are meant for. */
#include "mail/html/conditions.h"

/* What follows the first '[', if only a comment's punctuation precedes it. Otherwise empty. */
static platen_text directive_of(platen_text comment)
{
    size_t at = strlen("<!");
    while (at < comment.length &&
           (comment.bytes[at] == '-' || comment.bytes[at] == '<' || comment.bytes[at] == '!' ||
            platen_is_space(comment.bytes[at]))) {
        at++;
    }
    return at < comment.length && comment.bytes[at] == '[' ? platen_text_from(comment, at + 1)
                                                           : PLATEN_TEXT("");
}

bool platen_html_is_conditional(platen_text comment)
{
    platen_text directive = directive_of(comment);
    return platen_text_starts_caseless(directive, PLATEN_TEXT("if")) ||
           platen_text_starts_caseless(directive, PLATEN_TEXT("endif"));
}

typedef enum audience { AUDIENCE_OTHER, AUDIENCE_OUTLOOK, AUDIENCE_NOT_OUTLOOK } audience;

/* For "if gte mso 9]", "if (mso)|(IE)]", "if !mso]" and "if !(gte mso 9)]". */
static audience audience_of(platen_text directive)
{
    bool is_negated = false;
    for (size_t at = 0; at < directive.length && directive.bytes[at] != ']'; at++) {
        char c = directive.bytes[at];
        is_negated = c == '!' || (is_negated && c != '|' && c != '&');
        if (platen_lower(c) == 'm' &&
            platen_text_starts_caseless(platen_text_from(directive, at), PLATEN_TEXT("mso"))) {
            return is_negated ? AUDIENCE_NOT_OUTLOOK : AUDIENCE_OUTLOOK;
        }
    }
    return AUDIENCE_OTHER;
}

bool platen_html_is_for_outlook(platen_text comment)
{
    return audience_of(directive_of(comment)) == AUDIENCE_OUTLOOK;
}

static bool closes_itself(platen_text comment)
{
    size_t last = platen_text_find_last_byte(comment, '[');
    return platen_text_starts_caseless(platen_text_from(comment, last), PLATEN_TEXT("[endif"));
}

void platen_html_track_condition(platen_html_conditions *open, platen_text comment)
{
    platen_text directive = directive_of(comment);
    if (platen_text_starts_caseless(directive, PLATEN_TEXT("endif"))) {
        open->depth -= open->depth > 0;
        open->hiding_depth = open->hiding_depth > open->depth ? 0 : open->hiding_depth;
    } else if (platen_text_starts_caseless(directive, PLATEN_TEXT("if")) &&
               !closes_itself(comment)) {
        open->depth++;
        if (open->hiding_depth == 0 && audience_of(directive) == AUDIENCE_NOT_OUTLOOK) {
            open->hiding_depth = open->depth;
        }
    }
}
