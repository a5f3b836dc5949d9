/* Writes <contexts>: smallest first over all the sets, with a <cut> where a list stops early. */
#ifndef GENCONTEXTS_LIST_H
#define GENCONTEXTS_LIST_H

#include "common/writer.h"
#include "filters/gencontexts/contexts.h"

typedef struct {
  Generator *generate;
  long most;   /* contexts in all */
  long budget; /* to be shared among the sets; 0 for none */
} Limits;

/* Returns the number of contexts written. */
long list_write(Writer *writer, TaskSets sets, Limits limits);

/* Makes SIGUSR1 cut the list where it stands: the driver sends it when the search is over. */
void list_stop_on_signal(void);

#endif
