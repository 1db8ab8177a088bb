#include "stream.h"

static FILE standard_error = {.descriptor = 2, .flags = WRITABLE, .buffering = _IONBF};

FILE *stderr = &standard_error;
