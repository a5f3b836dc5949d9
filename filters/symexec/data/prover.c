#include "filters/symexec/data/prover.h"

#include <dlfcn.h>
#include <pthread.h>
#include <z3.h>

#include "filters/symexec/data/smtlib.h"
#include "filters/symexec/watch.h"

/* The limits on resources give the same answers on every machine; the one on time backs them up.
   A context keeps every term that it has parsed, so it is not used for long. */
enum {
  CHECK_RESOURCES = 60000,
  SOLVE_RESOURCES = 2000000,
  MAX_MILLISECONDS = 10000,
  QUERIES_PER_CONTEXT = 1000
};

/* clang-format off */
#define Z3_FUNCTIONS(X) \
  X(mk_config) X(del_config) X(mk_context) X(del_context) X(set_error_handler) X(get_error_code) \
  X(mk_params) X(params_inc_ref) X(params_dec_ref) X(params_set_uint) X(params_set_bool) \
  X(mk_string_symbol) X(get_symbol_string) X(get_decl_name) X(ast_to_string) \
  X(mk_simple_solver) X(solver_inc_ref) X(solver_dec_ref) X(solver_set_params) \
  X(solver_from_string) X(solver_check) X(solver_get_model) X(model_inc_ref) X(model_dec_ref) \
  X(model_get_num_consts) X(model_get_const_decl) X(model_get_const_interp)
/* clang-format on */
#define DECLARE(name) __typeof__(Z3_##name) *(name);
#define LOOK_UP(name) found &= (*(void **)&z3.name = dlsym(library, "Z3_" #name)) != NULL;

static struct {
  Z3_FUNCTIONS(DECLARE)
  bool loaded;
} z3;

struct Prover {
  Z3_context context;
  int queries;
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
  z3.set_error_handler(context, NULL); /* its own would exit */
  Prover *prover = memory_zeroed(1, sizeof *prover);
  prover->context = context;
  return prover;
}

static bool set_limits(Z3_context context, Z3_solver solver, unsigned resources) {
  long left = watch_milliseconds_left() + 1;
  Z3_params params = z3.mk_params(context);
  if (!params)
    return false;
  z3.params_inc_ref(context, params);
  z3.params_set_uint(context, params, z3.mk_string_symbol(context, "rlimit"), resources);
  z3.params_set_uint(context, params, z3.mk_string_symbol(context, "timeout"),
                     (unsigned)(left < MAX_MILLISECONDS ? left : MAX_MILLISECONDS));
  z3.params_set_bool(context, params, z3.mk_string_symbol(context, "ctrl_c"), false);
  z3.solver_set_params(context, solver, params);
  z3.params_dec_ref(context, params);
  return true;
}

/* Z3 leaves out of its model the symbols whose values do not matter. */
static Value model_value(Z3_context context, Z3_model model, Value symbol) {
  for (unsigned i = 0; i < z3.model_get_num_consts(context, model); i++) {
    Z3_func_decl constant = z3.model_get_const_decl(context, model, i);
    if (!smtlib_names(z3.get_symbol_string(context, z3.get_decl_name(context, constant)), symbol))
      continue;
    Z3_ast value = z3.model_get_const_interp(context, model, constant);
    const char *text = value ? z3.ast_to_string(context, value) : NULL;
    return text ? smtlib_read_value(text, value_sort(symbol)) : VALUE_NONE;
  }
  return smtlib_read_value(value_sort(symbol) == SORT_STRING ? "\"\"" : "0", value_sort(symbol));
}

static Answer read_model(Z3_context context, Z3_solver solver, Problem *problem) {
  Z3_model model = z3.solver_get_model(context, solver);
  if (!model)
    return ANSWER_UNKNOWN;
  z3.model_inc_ref(context, model);
  bool whole = true;
  for (int i = 0; whole && i < problem->model.count; i++) {
    problem->model.items[i].value = model_value(context, model, problem->model.items[i].symbol);
    whole = problem->model.items[i].value;
  }
  z3.model_dec_ref(context, model);
  return whole ? ANSWER_YES : ANSWER_UNKNOWN;
}

static Answer ask(Z3_context context, Problem *problem, bool wants_model) {
  Z3_solver solver = z3.mk_simple_solver(context);
  if (!solver)
    return ANSWER_UNKNOWN;
  z3.solver_inc_ref(context, solver);
  Text script = {0};
  smtlib_write_problem(&script, problem);
  Z3_lbool result = Z3_L_UNDEF;
  if (set_limits(context, solver, wants_model ? SOLVE_RESOURCES : CHECK_RESOURCES)) {
    z3.solver_from_string(context, solver, text_string(&script));
    result = z3.get_error_code(context) == Z3_OK ? z3.solver_check(context, solver) : Z3_L_UNDEF;
  }
  Answer answer = result == Z3_L_FALSE   ? ANSWER_NO
                  : result == Z3_L_UNDEF ? ANSWER_UNKNOWN
                  : wants_model          ? read_model(context, solver, problem)
                                         : ANSWER_YES;
  z3.solver_dec_ref(context, solver);
  VECTOR_FREE(script);
  return answer;
}

Answer prover_check(Prover **prover, Problem *problem) {
  if (*prover && ++(*prover)->queries == QUERIES_PER_CONTEXT) {
    prover_free(*prover);
    *prover = NULL;
  }
  *prover = *prover ? *prover : start();
  return *prover ? ask((*prover)->context, problem, false) : ANSWER_UNKNOWN;
}

Answer prover_solve(Problem *problem) {
  Prover *prover = start();
  Answer answer = prover ? ask(prover->context, problem, true) : ANSWER_UNKNOWN;
  prover_free(prover);
  return answer;
}

void prover_free(Prover *prover) {
  if (prover)
    z3.del_context(prover->context);
  free(prover);
}
