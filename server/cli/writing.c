/* Writing a file and the folders above it. */
#include "cli/writing.h"

#include "cli/report.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool join_path(char path[PATH_MAX], const char *directory, const char *name)
{
    bool fits = snprintf(path, PATH_MAX, "%s/%s", directory, name) < PATH_MAX;
    if (!fits) {
        report_message("the path of '%s' in '%s' is too long", name, directory);
    }
    return fits;
}

static bool make_folders(char *path)
{
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (mkdir(path, 0777) != 0 && errno != EEXIST) {
            report_message("cannot make the directory '%s': %s", path, strerror(errno));
            return false;
        }
        *slash = '/';
    }
    return true;
}

/* Returns 0 or an errno value. */
static int write_all(int descriptor, platen_text content)
{
    for (size_t done = 0; done < content.length;) {
        ssize_t written = write(descriptor, content.bytes + done, content.length - done);
        if (written < 0 && errno != EINTR) {
            return errno;
        }
        done += written > 0 ? (size_t)written : 0;
    }
    return 0;
}

bool write_file(const char *directory, const char *name, platen_text content)
{
    char path[PATH_MAX];
    if (!join_path(path, directory, name) || !make_folders(path)) {
        return false;
    }
    int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0666);
    int failure = descriptor < 0 ? errno : write_all(descriptor, content);
    if (descriptor >= 0 && close(descriptor) != 0 && !failure) {
        failure = errno;
    }
    if (failure) {
        report_message("cannot write '%s': %s", path, strerror(failure));
    }
    return !failure;
}
