#include "stream.h"

char *fgets(char *line, int size, FILE *stream) {
  int length = 0, c = 0;
  while (length < size - 1 && c != '\n' && (c = next_byte(stream)) != EOF) line[length++] = (char)c;
  if (size <= 0 || (c == EOF && (length == 0 || !(stream->flags & AT_END)))) return NULL;
  line[length] = 0;
  return line;
}

char *gets(char *line) {
  char *end = line;
  int c;
  while ((c = next_byte(stdin)) != EOF && c != '\n') *end++ = (char)c;
  if (c == EOF && end == line) return NULL;
  *end = 0;
  return line;
}
