/* Loading the template directory for one command. */
#include "cli/workspace.h"

#include "cli/commands.h"
#include "cli/report.h"
#include "store/load.h"

#include <errno.h>

int workspace_open(workspace *space, platen_engine *engine, const char *directory)
{
    *space = (workspace){0};
    platen_builder *builder = NULL;
    int failure = listing_make(directory, NULL, NULL, &space->files);
    if (!failure) {
        failure = load_files(engine, &space->files, &builder);
    }
    if (!failure && (platen_builder_finish(builder, &space->snapshot) != PLATEN_OK ||
                     platen_renderer_new(engine, &space->renderer) != PLATEN_OK)) {
        failure = ENOMEM;
    }
    if (!failure) {
        return EXIT_OK;
    }
    report_message("cannot load the template directory '%s': %s", directory, strerror(failure));
    return is_resource_failure(failure) ? EXIT_FAULT : EXIT_USAGE;
}

void workspace_close(workspace *space)
{
    if (space->renderer) {
        platen_renderer_free(space->renderer);
    }
    if (space->snapshot) {
        platen_snapshot_release(space->snapshot);
    }
    listing_free(&space->files);
}
