/* The limits on a model. docs/language.md states them. */
#ifndef PARSE_BOUNDS_H
#define PARSE_BOUNDS_H

enum {
  MAX_INPUT_BYTES = 16 << 20,
  MAX_LINE_BYTES = 1 << 20, /* also of one literal */
  MAX_NAME_BYTES = 1000,
  MAX_TOKENS = 3000000, /* in one file */
  MAX_FOLDER_DEPTH = 40,
  MAX_NESTING = 2000,
  MAX_TYPE_NESTING = 100,
  MAX_TYPE_SIZE = 2000,
  MAX_TYPE_PARAMETERS = 100,
  MAX_ANCESTORS = 200, /* interfaces above one interface or class; traits within traits */
  MAX_MODULES = 2000,
  MAX_TRAIT_METHODS = 30000,
  MAX_VARIABLES = 30000,
  MAX_EXPANSION_DEPTH = 40, /* partial functions within partial functions */
  MAX_INSTANCE_ID = 4000,
  MAX_WORK = 100 << 20, /* in units of about one byte of the document */
  MAX_ERRORS = 20,
};

#endif
