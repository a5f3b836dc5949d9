/* The files of --keep. Each gets its name only when it is whole. */
#ifndef DRIVER_KEEP_H
#define DRIVER_KEEP_H

#include "driver/request.h"

typedef struct {
  const char *path;  /* NULL once it is committed or dropped */
  const char *draft; /* its name until then; NULL where the file system needs none */
  int descriptor;
} Kept;

/* Makes the directory, and removes the documents of an earlier run, which would pass for ours. */
void keep_prepare(Request *request);

/* False, with errno set, if the file cannot be made. */
bool keep_open(Kept *kept, Request *request, Stage stage);

/* Copies standard input to the file and to standard output, then exits: a process of its own. */
_Noreturn void keep_copy(const Kept *kept);

/* Names the file. False, with errno set, if that fails. */
bool keep_commit(Kept *kept);
void keep_drop(Kept *kept);

#endif
