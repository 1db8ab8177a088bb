/* C as it was written before prototypes. */
char *malloc();
static count;

scale(value, by, letter)
float by;
char letter;
{
  return value * by + letter;
}

double half();

main()
{
  register i;
  char *text = malloc(4);
  for (i = 0; i < 3; i++) text[i] = 'a' + later(i);
  text[i] = 0;
  printf("%s %d %d %g %d\n", text, (int)strlen(text), scale(4, 2.5, 257), half(3.0f), count);
  exit(0);
}

later(n) { return count += n; }
double half(x) float x; { return x / 2; }
