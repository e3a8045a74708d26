/* Finding a zone's file by its name. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "locale/cache.h"
#include "locale/time/zone.h"

#ifndef PLATEN_ZONEINFO
#define PLATEN_ZONEINFO "/usr/share/zoneinfo"
#endif

/* The largest real one has about 4 KiB. */
enum { MAX_FILE_SIZE = 64 * 1024 };

typedef struct zone_file {
    platen_zone zone;
    char bytes[];
} zone_file;

/* With no dots, a name cannot climb out of the directory. The capital that starts
 * each part keeps out what is there but is no zone: localtime, posixrules, right/. */
static bool is_zone_name(platen_text name)
{
    bool starts_part = true;
    for (size_t i = 0; i < name.length && i < PLATEN_MAX_ZONE_NAME; i++) {
        char c = name.bytes[i];
        bool allowed = starts_part ? c >= 'A' && c <= 'Z'
                                   : platen_is_letter(c) || platen_is_digit(c) || c == '_' ||
                                         c == '-' || c == '+' || c == '/';
        if (!allowed) {
            return false;
        }
        starts_part = c == '/';
    }
    return !starts_part && name.length < PLATEN_MAX_ZONE_NAME;
}

static void fail_unknown(platen_text name, platen_error *error)
{
    bool has_tzdata = access(PLATEN_ZONEINFO, F_OK) == 0;
    platen_error_set(
        error, PLATEN_ERROR_ARGUMENT, "unknown time zone '%.*s'; %s", PLATEN_SHOW(name),
        has_tzdata
            ? "expected a name such as 'Europe/Berlin' or 'UTC', or an offset such as '+05:30'"
            : "tzdata is not installed in " PLATEN_ZONEINFO);
}

static zone_file *read_zone(int descriptor, platen_text name, platen_error *error)
{
    struct stat status;
    if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode) ||
        status.st_size > MAX_FILE_SIZE) {
        fail_unknown(name, error);
        return NULL;
    }
    zone_file *file = malloc(sizeof *file + (size_t)status.st_size);
    if (!file) {
        platen_error_out_of_memory(error);
        return NULL;
    }
    ssize_t length;
    do {
        length = read(descriptor, file->bytes, (size_t)status.st_size);
    } while (length < 0 && errno == EINTR);
    if (length < 0 || !platen_zone_parse((platen_text){file->bytes, (size_t)length}, &file->zone)) {
        free(file);
        platen_error_set(error, PLATEN_ERROR_ARGUMENT, "the file of time zone '%.*s' is damaged",
                         PLATEN_SHOW(name));
        return NULL;
    }
    return file;
}

typedef struct zone_path {
    char text[sizeof PLATEN_ZONEINFO + PLATEN_MAX_ZONE_NAME + 1];
} zone_path;

static zone_path path_of(const char *name)
{
    zone_path path;
    snprintf(path.text, sizeof path.text, "%s/%s", PLATEN_ZONEINFO, name);
    return path;
}

static bool is_installed(const char *name)
{
    return is_zone_name(platen_text_of(name)) && access(path_of(name).text, F_OK) == 0;
}

/* Debian 13 keeps former names, such as Asia/Calcutta, in a package that is seldom installed. */
static bool find_file_name(platen_text name, char out[PLATEN_MAX_ZONE_NAME])
{
    if (is_zone_name(name)) {
        snprintf(out, PLATEN_MAX_ZONE_NAME, "%.*s", (int)name.length, name.bytes);
        if (is_installed(out)) {
            return true;
        }
    }
    return platen_zone_find_synonym(name, is_installed, out);
}

static zone_file *make_fixed_zone(int32_t offset, platen_error *error)
{
    zone_file *file = malloc(sizeof *file);
    if (!file) {
        platen_error_out_of_memory(error);
        return NULL;
    }
    file->zone = (platen_zone){.has_rule = true, .rule.standard_offset = offset, .name = "GMT"};
    platen_print_offset(offset, file->zone.name + strlen("GMT"));
    return file;
}

static zone_file *load_zone(platen_text name, platen_error *error)
{
    char file_name[PLATEN_MAX_ZONE_NAME] = "";
    int32_t offset = 0;
    if (platen_zone_name_is_offset(name, &offset)) {
        return make_fixed_zone(offset, error);
    }
    if (!find_file_name(name, file_name)) {
        fail_unknown(name, error);
        return NULL;
    }
    zone_path path = path_of(file_name);
    int descriptor = open(path.text, O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0) {
        zone_file *file = read_zone(descriptor, name, error);
        close(descriptor);
        if (file) {
            memcpy(file->zone.name, file_name, sizeof file_name);
        }
        return file;
    }
    if (errno == ENOENT || errno == ENOTDIR) {
        fail_unknown(name, error);
    } else {
        /* Not the caller's fault: most likely the process is out of descriptors. */
        bool is_shortage = errno == EMFILE || errno == ENFILE || errno == ENOMEM;
        platen_error_set(error, is_shortage ? PLATEN_ERROR_MEMORY : PLATEN_ERROR_ARGUMENT,
                         "cannot open %s", path.text);
    }
    return NULL;
}

const platen_zone *platen_zone_find(platen_locale_cache *cache, platen_text name,
                                    platen_error *error)
{
    static const platen_zone utc = {.name = "UTC"};
    if (platen_text_is(name, "UTC")) {
        return &utc;
    }
    zone_file *file = platen_locale_cache_find(cache, PLATEN_SHELF_ZONES, name);
    if (file) {
        return &file->zone;
    }
    file = load_zone(name, error);
    if (file && !platen_locale_cache_put(cache, PLATEN_SHELF_ZONES, name, file, free)) {
        platen_error_out_of_memory(error);
        return NULL;
    }
    return file ? &file->zone : NULL;
}

bool platen_locale_check_zone(platen_locale_cache *cache, platen_text name, platen_error *error)
{
    return platen_zone_find(cache, name, error) != NULL;
}
