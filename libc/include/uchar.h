/* The types of u"" and U"" literals. There are no conversion functions. */
#ifndef _UCHAR_H
#define _UCHAR_H

#include <wchar.h>

typedef unsigned short char16_t;
typedef unsigned char32_t;

#endif
