/* How much of a directory's images and other binary files is held in memory. */
#ifndef SERVER_STORE_ASSET_LIMITS_H
#define SERVER_STORE_ASSET_LIMITS_H

#include "store/listing.h"

/* Sets `over_limit` of each asset that does not fit. Returns 0 or ENOMEM. */
int limit_assets(listing *files);

#endif
