/* The words that all formats share, so that they say the same thing. Each phrase is plain text,
   not yet escaped, and lives as long as the report. */
#ifndef REPORT_PHRASE_H
#define REPORT_PHRASE_H

#include "filters/report/report.h"

/* The word at `index` among `words`, which are joined by '|'. */
const char *phrase_word(const Report *report, const char *words, int index);

/* "1 step", "2 steps". */
const char *phrase_count(const Report *report, long count, const char *noun);

/* "bank.abs:7", or "line 7" in a model of one file; "" if the position is not known. */
const char *phrase_place(const Report *report, Position position);

/* "bank.abs", or "bank.abs and 2 more files". */
const char *phrase_model(const Report *report);

/* "DB.register and Worker.work wait for each other". */
const char *phrase_title(const Report *report, const Deadlock *deadlock);

/* "reached from main", and what that means to the reader. */
const char *phrase_weight(const Deadlock *deadlock);
const char *phrase_start(const Deadlock *deadlock);

/* "db1!register(w: worker1)". */
const char *phrase_piece(const Report *report, const Piece *piece);

/* The task of a step, or "the clock". */
const char *phrase_actor(const Step *step);

/* "sends worker1.ping". */
const char *phrase_event(const Report *report, const Event *event);

/* The same beside its source line, which shows where an input comes from. */
const char *phrase_event_briefly(const Report *report, const Event *event);

/* "blocks cog db1 until worker1.ping ends": what follows the task's name. */
const char *phrase_wait(const Report *report, const Wait *wait);

/* The same in a word or two: "blocks", "cannot start". */
const char *phrase_state(const Wait *wait);

/* "main", "contexts" or "main or contexts", for a value of --from. */
const char *phrase_from(const char *from);

/* "DB.register (line 34), Worker.work (line 13)". */
const char *phrase_sites(const Report *report, const Instruction *const *sites, int count);

/* What qualifies a status: "searched contexts of up to 3 tasks"; often "". */
const char *phrase_outcome(const Report *report, const Outcome *outcome);

/* What became of main and of the contexts; NULL for a start that was not asked for. */
const char *phrase_main(const Report *report);
const char *phrase_contexts(const Report *report);

const char *phrase_departure(const Report *report, const Departure *departure);

/* What follows the verdict's word: "no deadlock is possible from main". */
const char *phrase_verdict(const Report *report);

#endif
