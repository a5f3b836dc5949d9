#include "filters/symexec/data/prover.h"

#include <dlfcn.h>
#include <pthread.h>
#include <z3.h>

#include "filters/symexec/data/smtlib.h"
#include "filters/symexec/watch.h"

/* The resource limit gives the same answers on every machine; the time limit only backs it up. */
enum { RESOURCE_LIMIT = 300000, MAX_MILLISECONDS = 10000 };

#define Z3_FUNCTIONS(X)                                                                            \
  X(mk_config)                                                                                     \
  X(del_config) X(mk_context) X(del_context) X(set_error_handler) X(eval_smtlib2_string)
#define DECLARE(name) __typeof__(Z3_##name) *(name);
#define LOOK_UP(name) found &= (*(void **)&z3.name = dlsym(library, "Z3_" #name)) != NULL;

static struct {
  Z3_FUNCTIONS(DECLARE)
  bool loaded;
} z3;

struct Prover {
  Z3_context context;
  Text script;
};

static void load(void) {
  void *library = dlopen("libz3.so.4", RTLD_LAZY);
  library = library ? library : dlopen("libz3.so", RTLD_LAZY);
  bool found = library;
  if (found) {
    Z3_FUNCTIONS(LOOK_UP)
  }
  z3.loaded = found;
}

/* Errors also come back as text, which is no answer; Z3's own handler would exit. */
static void ignore_error(Z3_context context, Z3_error_code code) {
  (void)context;
  (void)code;
}

static Prover *start(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, load);
  Z3_config config = z3.loaded ? z3.mk_config() : NULL;
  if (!config)
    return NULL;
  Z3_context context = z3.mk_context(config);
  z3.del_config(config);
  if (!context)
    return NULL;
  z3.set_error_handler(context, ignore_error);
  Prover *prover = memory_zeroed(1, sizeof *prover);
  prover->context = context;
  return prover;
}

static const char *evaluate(Prover *prover) {
  const char *reply = z3.eval_smtlib2_string(prover->context, text_string(&prover->script));
  prover->script.count = 0;
  return reply ? reply : "";
}

static Answer ask(Prover *prover, const Problem *problem) {
  long left = watch_milliseconds_left() + 1;
  text_format(&prover->script, "(set-option :rlimit %d)(set-option :timeout %ld)", RESOURCE_LIMIT,
              left < MAX_MILLISECONDS ? left : MAX_MILLISECONDS);
  smtlib_write_problem(&prover->script, problem);
  text_add(&prover->script, "(check-sat)");
  const char *reply = evaluate(prover);
  return text_equal(reply, "sat\n")     ? ANSWER_YES
         : text_equal(reply, "unsat\n") ? ANSWER_NO
                                        : ANSWER_UNKNOWN;
}

Answer prover_check(Prover **prover, const Problem *problem) {
  *prover = *prover ? *prover : start();
  if (!*prover)
    return ANSWER_UNKNOWN;
  text_add(&(*prover)->script, "(push)");
  Answer answer = ask(*prover, problem);
  text_add(&(*prover)->script, "(pop)");
  evaluate(*prover);
  return answer;
}

Answer prover_solve(Problem *problem) {
  Prover *prover = start();
  Answer answer = prover ? ask(prover, problem) : ANSWER_UNKNOWN;
  for (int i = 0; answer == ANSWER_YES && i < problem->model.count; i++) {
    Assignment *assignment = &problem->model.items[i];
    smtlib_write_request(&prover->script, assignment->symbol);
    assignment->value = smtlib_read_value(evaluate(prover), value_sort(assignment->symbol));
    answer = assignment->value ? ANSWER_YES : ANSWER_UNKNOWN;
  }
  prover_free(prover);
  return answer;
}

void prover_free(Prover *prover) {
  if (!prover)
    return;
  z3.del_context(prover->context);
  VECTOR_FREE(prover->script);
  free(prover);
}

const char *prover_excuse(void) {
  return z3.loaded ? "the solver gave up on a path condition"
                   : "a path condition needs the solver Z3, and libz3 could not be loaded";
}
