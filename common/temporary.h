#ifndef COMMON_TEMPORARY_H
#define COMMON_TEMPORARY_H

#include <stdio.h>

/* A file without a name under $TMPDIR, to write and read back. NULL, with errno set, if it fails.
 */
FILE *temporary_open(void);

#endif
