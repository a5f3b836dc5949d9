/* Lets the static libxml2 link without ICU; mk/startup.mk says why. libxml2 asks ICU only for an
   encoding that iconv does not know. Here it gets no converter, and refuses the document. */
#include <libxml/xmlversion.h>

#ifdef LIBXML_ICU_ENABLED
#include <unicode/utypes.h> /* adds ICU's version to each name below */

#include "common/fail.h"

void *ucnv_open(const char *encoding, UErrorCode *error) {
  (void)encoding;
  *error = U_UNSUPPORTED_ERROR;
  return NULL;
}

static void without_converter(void) {
  fail_internal("libxml2 used a converter that it does not have");
}

#define NEEDS_CONVERTER __attribute__((alias("without_converter")))
void ucnv_close(void) NEEDS_CONVERTER;
void ucnv_convertEx(void) NEEDS_CONVERTER;
void ucnv_setFromUCallBack(void) NEEDS_CONVERTER;
void ucnv_setToUCallBack(void) NEEDS_CONVERTER;
void UCNV_FROM_U_CALLBACK_STOP(void) NEEDS_CONVERTER;
void UCNV_TO_U_CALLBACK_STOP(void) NEEDS_CONVERTER;
#endif
