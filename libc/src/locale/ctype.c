/* ASCII, as in the "C" locale. */
#include <ctype.h>

#define BETWEEN(c, first, last) ((unsigned)(c) - (first) <= (unsigned)((last) - (first)))
#define IS_LETTER(c) BETWEEN((c) | ('a' - 'A'), 'a', 'z')
#define IS_DIGIT(c) BETWEEN(c, '0', '9')

int isalnum(int c) { return IS_LETTER(c) | IS_DIGIT(c); }
int isalpha(int c) { return IS_LETTER(c); }
int isascii(int c) { return BETWEEN(c, 0, 127); }
int isblank(int c) { return (c == ' ') | (c == '\t'); }
int iscntrl(int c) { return BETWEEN(c, 0, 31) | (c == 127); }
int isdigit(int c) { return IS_DIGIT(c); }
int isgraph(int c) { return BETWEEN(c, '!', '~'); }
int islower(int c) { return BETWEEN(c, 'a', 'z'); }
int isprint(int c) { return BETWEEN(c, ' ', '~'); }
int ispunct(int c) { return BETWEEN(c, '!', '~') & !IS_LETTER(c) & !IS_DIGIT(c); }
int isspace(int c) { return (c == ' ') | BETWEEN(c, '\t', '\r'); }
int isupper(int c) { return BETWEEN(c, 'A', 'Z'); }
int isxdigit(int c) { return IS_DIGIT(c) | BETWEEN(c | ('a' - 'A'), 'a', 'f'); }
int toascii(int c) { return c & 127; }
int tolower(int c) { return BETWEEN(c, 'A', 'Z') ? c + ('a' - 'A') : c; }
int toupper(int c) { return BETWEEN(c, 'a', 'z') ? c - ('a' - 'A') : c; }
