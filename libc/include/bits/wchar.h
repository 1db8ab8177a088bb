#ifndef _BITS_WCHAR_H
#define _BITS_WCHAR_H

typedef __WCHAR_TYPE__ wchar_t;

#endif
