#include <stdlib.h>

#include "stream.h"

static ssize_t read_until(char **line, size_t *size, int last, FILE *stream) {
  size_t length = 0;
  if (!*line) *size = 0;
  for (int c; (c = next_byte(stream)) != EOF;) {
    if (length + 2 > *size) {
      size_t larger = 2 * *size + 120;
      char *moved = realloc(*line, larger);
      if (!moved) return -1;
      *line = moved;
      *size = larger;
    }
    (*line)[length++] = (char)c;
    (*line)[length] = 0;
    if (c == (unsigned char)last) break;
  }
  return length > 0 ? (ssize_t)length : -1;
}

ssize_t getdelim(char **line, size_t *size, int last, FILE *stream) { return read_until(line, size, last, stream); }

ssize_t getline(char **line, size_t *size, FILE *stream) { return read_until(line, size, '\n', stream); }
