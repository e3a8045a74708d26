/* Looking messages up in a catalog. */
#include "locale/messages/catalog.h"
