#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SHOW(expression) printf("%s = %ld\n", #expression, (long)(expression))

static void modes_and_positions(void) {
  char line[32];
  FILE *file = fopen("notes.txt", "w");
  SHOW(fprintf(file, "one\ntwo\nthree")); SHOW(ftell(file)); SHOW(fgetc(file)); SHOW(ferror(file)); SHOW(fclose(file));

  file = fopen("notes.txt", "a");
  SHOW(fputc('\n', file)); SHOW(ftell(file)); fclose(file);

  file = fopen("notes.txt", "r+");
  fputs(fgets(line, sizeof line, file), stdout);
  SHOW(ftell(file)); SHOW(ungetc('x', file)); SHOW(ftell(file)); SHOW(getc(file));
  SHOW(fseek(file, 1, SEEK_CUR)); SHOW(fwrite("WO", 1, 2, file)); SHOW(fseek(file, -3, SEEK_END));
  SHOW(fread(line, 2, 5, file)); SHOW(feof(file)); SHOW(fseek(file, -1, SEEK_SET));
  rewind(file);
  SHOW(feof(file));
  while (fgets(line, 4, file)) printf("[%s]", line);
  fclose(file);

  SHOW(fopen("notes.txt", "wx")); SHOW(errno);
  SHOW(rename("notes.txt", "moved.txt")); SHOW(fopen("notes.txt", "r"));
  puts(strerror(errno));
  perror("notes.txt");
  puts(strerror(999));

  char *text = NULL;
  size_t size = 0;
  SHOW(freopen("moved.txt", "r", stdin) == stdin);
  for (ssize_t length; (length = getline(&text, &size, stdin)) > 0;) printf("%d %s", (int)length, text);
  SHOW(remove("moved.txt")); SHOW(remove("moved.txt"));
}

static void beyond_one_buffer(void) {
  static int numbers[5000], copy[5000];
  fpos_t middle;
  for (int i = 0; i < 5000; i++) numbers[i] = i * i;
  FILE *file = tmpfile();
  SHOW(fwrite(numbers, sizeof *numbers, 5000, file));
  rewind(file);
  SHOW(fread(copy, sizeof *copy, 1500, file)); SHOW(fgetpos(file, &middle));
  SHOW(fread(copy, sizeof *copy, 5000, file));
  SHOW(fsetpos(file, &middle)); SHOW(fread(copy, sizeof *copy, 3500, file)); SHOW(memcmp(copy, numbers + 1500, 14000));
  fclose(file);
}

static void descriptors(void) {
  char bytes[8] = "";
  int descriptor = open("raw.bin", O_RDWR | O_CREAT | O_TRUNC, 0600);
  SHOW(write(descriptor, "abcdef", 6)); SHOW(lseek(descriptor, -4, SEEK_CUR)); SHOW(read(descriptor, bytes, 7));
  puts(bytes);
  SHOW(close(descriptor)); SHOW(close(descriptor)); SHOW(errno); SHOW(unlink("raw.bin"));
}

int main(void) {
  modes_and_positions();
  beyond_one_buffer();
  descriptors();
  printf("a last line with no newline");
  return 0;
}
