#include "filters/symexec/search/findings.h"

enum { MAX_REMARKS = 100 };

static void free_finding(Finding *finding) {
  witness_free(finding->witness);
  free(finding->context);
}

bool findings_cover(const Findings *findings, const Deadlock *deadlock, Weight weight) {
  for (int i = 0; i < findings->deadlocks.count; i++) {
    const Finding *finding = &findings->deadlocks.items[i];
    if (finding->weight >= weight && deadlock_within(&finding->witness->deadlock, deadlock))
      return true;
  }
  return false;
}

static void add(Findings *findings, Finding finding) {
  if (findings_cover(findings, &finding.witness->deadlock, finding.weight)) {
    free_finding(&finding);
    return;
  }
  int kept = 0;
  for (int i = 0; i < findings->deadlocks.count; i++) {
    Finding *old = &findings->deadlocks.items[i];
    if (old->weight <= finding.weight &&
        deadlock_within(&finding.witness->deadlock, &old->witness->deadlock))
      free_finding(old);
    else
      findings->deadlocks.items[kept++] = *old;
  }
  findings->deadlocks.count = kept;
  VECTOR_PUSH(findings->deadlocks, finding);
}

void findings_add(Findings *findings, Witness *witness, Weight weight, const char *context) {
  size_t size = context ? strlen(context) + 1 : 0;
  add(findings,
      (Finding){witness, weight, context ? memcpy(memory_zeroed(size, 1), context, size) : NULL});
}

void findings_remark(RemarkVector *remarks, Remark remark) {
  for (int i = 0; remark.what && i < remarks->count; i++) {
    const Remark *old = &remarks->items[i];
    if (text_equal(old->what, remark.what) && old->position.line == remark.position.line &&
        old->position.column == remark.position.column)
      return;
  }
  if (remark.what && remarks->count < MAX_REMARKS)
    VECTOR_PUSH(*remarks, remark);
}

void findings_merge(Findings *findings, Findings *from, long limit) {
  for (int i = 0; i < from->deadlocks.count; i++)
    if (limit && findings->deadlocks.count >= limit)
      free_finding(&from->deadlocks.items[i]);
    else
      add(findings, from->deadlocks.items[i]);
  for (int i = 0; i < from->gaps.count; i++)
    findings_remark(&findings->gaps, from->gaps.items[i]);
  for (int i = 0; i < from->bounds.count; i++)
    findings_remark(&findings->bounds, from->bounds.items[i]);
  from->deadlocks.count = from->gaps.count = from->bounds.count = 0;
}

static int shared_sites(const Deadlock *deadlock, const Cycle *cycle) {
  int shared = 0;
  for (int i = 0; !deadlock->stuck && i < deadlock->site_count; i++)
    for (int j = 0; j < cycle->wait_count; j++)
      shared += cycle->waits[j]->site == deadlock->sites[i];
  return shared;
}

bool deadlock_lies_on(const Deadlock *deadlock, const Cycle *cycle) {
  return shared_sites(deadlock, cycle) == deadlock->site_count;
}

bool deadlock_confirms(const Deadlock *deadlock, const Cycle *cycle, const Cycles *cycles) {
  int shared = shared_sites(deadlock, cycle);
  if (shared == deadlock->site_count || shared < cycle->wait_count)
    return shared == deadlock->site_count;
  for (int i = 0; i < cycles->count; i++)
    if (deadlock_lies_on(deadlock, &cycles->items[i]))
      return false;
  return true;
}

void findings_free(Findings *findings) {
  for (int i = 0; i < findings->deadlocks.count; i++)
    free_finding(&findings->deadlocks.items[i]);
  VECTOR_FREE(findings->deadlocks);
  VECTOR_FREE(findings->gaps);
  VECTOR_FREE(findings->bounds);
}
