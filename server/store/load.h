/* Reads the files of a listing, and adds them to a builder. The functions that return an int
 * give 0 or an errno value. A file that cannot be read is no failure: it becomes a broken file
 * of the snapshot. */
#ifndef SERVER_STORE_LOAD_H
#define SERVER_STORE_LOAD_H

#include "store/listing.h"
#include "store/writers.h"

typedef struct file_reading {
    platen_output content; /* the caller frees it; only the start of a file that is too large */
    int failure;           /* why the file cannot be read, or 0 */
    bool has_changed;      /* since the listing, so the content may be torn */
    writer_state writer;   /* as a read lease tells it */
} file_reading;

int read_listed_file(const listing *files, const listing_entry *entry, file_reading *out);
int add_reading(platen_builder *builder, const listing_entry *entry, const file_reading *reading);

/* Starts a builder with all files as they are now, for a command that reads them once. */
int load_files(platen_engine *engine, const listing *files, platen_builder **out);

#endif
