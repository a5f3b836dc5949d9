#include "filters/cycles/shape.h"

typedef struct {
  Shape shape;
  VECTOR(const Interface *) interfaces;
  VECTOR(const Type *) results;
  Arena scratch;
  Names seen;
} Survey;

static void survey_type(Survey *survey, const Type *type) {
  if (type->kind == TYPE_ANY) {
    survey->shape.any = survey->shape.environment = true;
  } else if (type->kind == TYPE_OBJECT) {
    VECTOR_PUSH(survey->interfaces, type->interface);
    survey->shape.environment |= !type->interface->class_count;
  } else if (type->kind == TYPE_FUTURE) {
    VECTOR_PUSH(survey->results, type->arguments[0]);
  } else if (type->kind == TYPE_DATA) {
    const Data *data = type->data;
    for (int i = 0; i < type->argument_count; i++)
      survey_type(survey, type->arguments[i]);
    if (names_add(&survey->seen, &survey->scratch, data->id, survey))
      for (int i = 0; i < data->constructor_count; i++)
        for (int k = 0; k < data->constructors[i].part_count; k++)
          survey_type(survey, data->constructors[i].parts[k]);
  }
}

const Shape *shape_of(Shapes *shapes, const Type *type) {
  Shape *shape = names_find(&shapes->by_type, type->name);
  if (!shape) {
    Survey survey = {0};
    survey_type(&survey, type);
    shape = arena_copy(shapes->arena, &survey.shape, sizeof *shape);
    shape->interfaces = VECTOR_KEEP(shapes->arena, survey.interfaces);
    shape->interface_count = survey.interfaces.count;
    shape->results = VECTOR_KEEP(shapes->arena, survey.results);
    shape->result_count = survey.results.count;
    names_add(&shapes->by_type, shapes->arena, type->name, shape);
    VECTOR_FREE(survey.interfaces);
    VECTOR_FREE(survey.results);
    arena_free(&survey.scratch);
  }
  return shape->any || shape->interface_count || shape->result_count ? shape : NULL;
}

const Shape *shape_any(void) {
  static const Shape any = {.any = true, .environment = true};
  return &any;
}

bool shape_admits_object(const Shape *shape, const Class *class) {
  for (int i = 0; i < shape->interface_count; i++)
    if (class_implements(class, shape->interfaces[i]))
      return true;
  return shape->any;
}

static bool is_exact_number(const Type *type) {
  return type->kind == TYPE_INT || type->kind == TYPE_RAT;
}

/* Whether `actual` may be a subtype of `wanted`. The core does not say which interface extends
   which, but each class of the one must then implement the other. */
static bool may_fit(const Type *actual, const Type *wanted) {
  if (wanted->kind == TYPE_ANY || wanted->kind == TYPE_PARAMETER || actual->kind == TYPE_ANY)
    return true;
  if (actual->kind != wanted->kind)
    return is_exact_number(actual) && is_exact_number(wanted);
  if (actual->kind == TYPE_OBJECT)
    return !actual->interface->class_count ||
           class_implements(actual->interface->classes[0], wanted->interface);
  return actual->kind != TYPE_DATA || actual->data == wanted->data;
}

bool shape_admits_future(const Shape *shape, const Code *code) {
  for (int i = 0; i < shape->result_count; i++)
    if (!code->result || may_fit(code->result, shape->results[i]))
      return true;
  return shape->any;
}
