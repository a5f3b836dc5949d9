#include "filters/parse/products.h"

#include "filters/parse/bounds.h"
#include "filters/parse/deltas.h"

/* The features of a product, each with its attributes. */
typedef Exprs Features;

typedef struct {
  Model *model;
  Features features;
  Names products, deltas, clauses;
  Names results;      /* the features of each product so far; a count of -1 while they are sought */
  Progress *progress; /* of each clause */
} Selection;

static const Expr *find_feature(Features features, const char *name) {
  for (int i = 0; i < features.count; i++)
    if (text_equal(features.items[i]->name.text, name))
      return features.items[i];
  return NULL;
}

static Features features_of(Selection *selection, const Expr *expr, int depth);

static Features named_features(Selection *selection, Name name, int depth) {
  Model *model = selection->model;
  const Product *product = names_find(&selection->products, name.text);
  Features *result = names_find(&selection->results, name.text);
  if (!product)
    REFUSE(model, name.at, "unknown product '%s'", name.text);
  else if (depth > MAX_NESTING || (result && result->count < 0))
    REFUSE(model, name.at, "'%s' is defined in terms of itself, or too deeply", name.text);
  else if (!result) {
    result = arena_copy(model->arena, &(Features){.count = -1}, sizeof *result);
    names_add(&selection->results, model->arena, name.text, result);
    *result = features_of(selection, product->features, depth + 1);
  }
  return result && result->count > 0 ? *result : (Features){0};
}

static Features features_of(Selection *selection, const Expr *expr, int depth) {
  if (expr->kind == EXPR_LIST)
    return expr->operands;
  if (expr->kind == EXPR_NAME)
    return named_features(selection, expr->name, depth);
  Features left = features_of(selection, expr->operands.items[0], depth + 1);
  Features right = features_of(selection, expr->operands.items[1], depth + 1);
  model_spend(selection->model, (size_t)(left.count + 1) * (size_t)(right.count + 1));
  Features result = {0};
  char symbol = expr->name.text[0];
  for (int i = 0; i < left.count; i++)
    if (symbol == '|' || !find_feature(right, left.items[i]->name.text) == (symbol == '-'))
      PUSH(selection->model->arena, result, left.items[i]);
  for (int i = 0; symbol == '|' && i < right.count; i++)
    if (!find_feature(left, right.items[i]->name.text))
      PUSH(selection->model->arena, result, right.items[i]);
  return result;
}

static bool holds(const Selection *selection, const Expr *condition) {
  model_spend(selection->model, (size_t)selection->features.count);
  const char *name = condition->name.text;
  if (condition->kind == EXPR_CONSTRUCTOR)
    return find_feature(selection->features, name);
  if (condition->kind == EXPR_UNARY && name[0] != '-')
    return !holds(selection, condition->operands.items[0]);
  if (condition->kind == EXPR_BINARY && strchr("&|", name[0])) {
    bool left = holds(selection, condition->operands.items[0]);
    bool right = holds(selection, condition->operands.items[1]);
    return name[0] == '&' ? left && right : left || right;
  }
  REFUSE(selection->model, condition->at, "a delta's condition joins features by &&, || and !");
  return false;
}

/* An argument is Feature.attribute, a feature (whether the product has it), or a constant. */
static const Expr *argument_value(const Selection *selection, const Expr *argument) {
  Model *model = selection->model;
  const char *name = argument->name.text;
  for (int i = 0; argument->kind == EXPR_CONSTRUCTOR && i < model->syntax.features.count; i++)
    if (text_equal(model->syntax.features.items[i].text, name)) {
      Expr *truth = arena_copy(model->arena, argument, sizeof *argument);
      truth->name.text = find_feature(selection->features, name) ? "True" : "False";
      return truth;
    }
  if (argument->kind != EXPR_NAME)
    return argument;
  const char *qualifier = name_qualifier(model->arena, name);
  const Expr *feature = qualifier ? find_feature(selection->features, qualifier) : NULL;
  for (int i = 0; feature && i < feature->variables.count; i++)
    if (text_equal(feature->variables.items[i].name.text, name_plain(name)))
      return feature->variables.items[i].value;
  REFUSE(model, argument->at, "the product gives no value to '%s'", name);
  return argument;
}

static void apply_delta(Selection *selection, const DeltaClause *clause) {
  Model *model = selection->model;
  Delta *delta = names_find(&selection->deltas, clause->delta.text);
  if (!delta) {
    REFUSE(model, clause->delta.at, "unknown delta '%s'", clause->delta.text);
  } else if (delta->parameters.count != clause->arguments.count) {
    REFUSE(model, clause->delta.at, "the delta %s takes %d arguments, not %d", delta->name.text,
           delta->parameters.count, clause->arguments.count);
  } else if (delta->applied) {
    REFUSE(model, clause->delta.at, "the product applies the delta %s twice", delta->name.text);
  } else {
    for (int i = 0; i < clause->arguments.count; i++)
      delta->parameters.items[i].value = argument_value(selection, clause->arguments.items[i]);
    delta->applied = true;
    delta_apply(model, delta);
  }
}

/* `after` orders through deltas that the product lacks, too. */
static void apply_clause(Selection *selection, const DeltaClause *clause, int depth) {
  Model *model = selection->model;
  Progress *progress = &selection->progress[clause - model->syntax.delta_clauses.items];
  if (*progress == RESOLVING || depth > MAX_NESTING)
    REFUSE(model, clause->delta.at, "the delta %s comes after itself, or after more than %d others",
           clause->delta.text, MAX_NESTING);
  if (*progress != UNRESOLVED || depth > MAX_NESTING)
    return;
  *progress = RESOLVING;
  for (int i = 0; i < clause->after.count; i++) {
    Name name = clause->after.items[i];
    const DeltaClause *earlier = names_find(&selection->clauses, name.text);
    if (earlier)
      apply_clause(selection, earlier, depth + 1);
    else if (!names_find(&selection->deltas, name.text))
      REFUSE(model, name.at, "unknown delta '%s'", name.text);
  }
  *progress = RESOLVED;
  if (!clause->condition || holds(selection, clause->condition))
    apply_delta(selection, clause);
}

/* The constructor of the feature A is FeatureA. So is that of FeatureA, if there is no A. */
static const char *constructor_prefix(const Model *model, const char *feature) {
  static const char prefix[] = "Feature";
  if (strncmp(feature, prefix, strlen(prefix)) != 0)
    return prefix;
  for (int i = 0; i < model->syntax.features.count; i++)
    if (text_equal(model->syntax.features.items[i].text, feature + strlen(prefix)))
      return prefix;
  return "";
}

/* The module ABS.Productline tells a model which product it is. */
static const char *product_module(Model *model, const char *name, Features features) {
  Text text = {0};
  Names seen = {0};
  text_add(&text, "module ABS.Productline; export *; data Feature");
  for (int i = 0; i < model->syntax.features.count; i++) {
    const char *feature = model->syntax.features.items[i].text;
    if (names_add(&seen, model->arena, feature, model))
      text_format(&text, " %c %s%s", i ? '|' : '=', constructor_prefix(model, feature), feature);
  }
  text_format(&text, "; def String product_name() = \"%s\";", name);
  text_add(&text, "def List<Feature> product_features() = list[");
  for (int i = 0; i < features.count; i++) {
    Name feature = features.items[i]->name;
    text_format(&text, "%s%s%s", i ? "," : "", constructor_prefix(model, feature.text),
                feature.text);
    if (!names_find(&seen, feature.text))
      REFUSE(model, feature.at, "the product line has no feature '%s'", feature.text);
  }
  text_add(&text, "];");
  return text_keep(model->arena, &text);
}

static const char *product_names(Model *model) {
  enum { MOST_LISTED = 12 };
  int count = model->syntax.products.count;
  const char *names = count ? model->syntax.products.items[0].name.text : "none";
  for (int i = 1; i < count && i <= MOST_LISTED; i++)
    names = arena_format(model->arena, "%s, %s", names,
                         i < MOST_LISTED ? model->syntax.products.items[i].name.text : "...");
  return names;
}

static void index_product_line(Selection *selection) {
  Model *model = selection->model;
  Syntax *syntax = &model->syntax;
  for (int i = 0; i < syntax->products.count; i++) {
    Product *product = &syntax->products.items[i];
    if (!names_add(&selection->products, model->arena, product->name.text, product))
      REFUSE(model, product->name.at, "the product '%s' is declared twice", product->name.text);
  }
  for (int i = 0; i < syntax->deltas.count; i++) {
    Delta *delta = syntax->deltas.items[i];
    if (!names_add(&selection->deltas, model->arena, delta->name.text, delta))
      REFUSE(model, delta->name.at, "the delta '%s' is declared twice", delta->name.text);
  }
  for (int i = 0; i < syntax->delta_clauses.count; i++)
    names_add(&selection->clauses, model->arena, syntax->delta_clauses.items[i].delta.text,
              &syntax->delta_clauses.items[i]);
  selection->progress = ARENA_NEW(model->arena, Progress, syntax->delta_clauses.count);
}

void products_apply(Model *model) {
  const char *name = model->options->product;
  Selection selection = {.model = model};
  if (name) {
    index_product_line(&selection);
    const Product *product = names_find(&selection.products, name);
    if (!product)
      fail("the model has no product '%s' (its products: %s)", name, product_names(model));
    selection.features = named_features(&selection, product->name, 0);
    for (int i = 0; i < model->syntax.delta_clauses.count; i++)
      apply_clause(&selection, &model->syntax.delta_clauses.items[i], 0);
  } else if (model->syntax.deltas.count) {
    model->diagnostics.advice =
        arena_format(model->arena, "no delta is applied: this is the core alone (--product: %s)",
                     product_names(model));
    model_assume(model, model->diagnostics.advice);
  }
  model->product_module = product_module(model, name ? name : "", selection.features);
}
