#include "filters/normalize/review.h"

#include "common/options.h"

/* A digest covers the source text too. */
#define DROPPED "file|line|column|end-line|end-column|digest"
#define PROSE "reason|what"

/* "blocks at line 34" becomes "blocks at line N". */
static const char *without_lines(Text *text, const char *prose) {
  static const char word[] = "line ";
  text->count = 0;
  for (const char *found = NULL; (found = strstr(prose, word));) {
    const char *number = found + strlen(word);
    size_t digits = strspn(number, "0123456789");
    text_append(text, prose, (size_t)(number - prose));
    text_add(text, digits ? "N" : "");
    prose = number + digits;
  }
  text_add(text, prose);
  return text_string(text);
}

void review_begin_copy(Writer *writer, const Element *element) {
  Text text = {0};
  writer_begin(writer, element->name);
  for (int i = 0; i < element->attribute_count; i++) {
    const Attribute *attribute = &element->attributes[i];
    if (options_word_index(PROSE, attribute->name) >= 0)
      writer_attribute(writer, attribute->name, without_lines(&text, attribute->value));
    else if (options_word_index(DROPPED, attribute->name) < 0)
      writer_attribute(writer, attribute->name, attribute->value);
  }
  VECTOR_FREE(text);
}

void review_copy(Writer *writer, const Element *element) {
  if (element_is(element, "source"))
    return;
  review_begin_copy(writer, element);
  writer_text(writer, element->text);
  ELEMENT_EACH (child, element)
    review_copy(writer, child);
  writer_end(writer);
}
