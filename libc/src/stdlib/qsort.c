/* A merge sort, so that equal elements keep their order as they do with glibc. Without memory for it, a heap sort. */
#include <stdlib.h>
#include <string.h>

typedef int (*comparison)(const void *, const void *);

static inline void copy_element(char *to, const char *from, size_t size) {
  if (((size_t)to | (size_t)from | size) % sizeof(int) != 0 || size > 4 * sizeof(int)) {
    memcpy(to, from, size);
    return;
  }
  for (size_t i = 0; i < size; i += sizeof(int)) *(int *)(to + i) = *(const int *)(from + i);
}

static void merge_sort(char *base, size_t count, size_t size, comparison compare, char *scratch) {
  char *middle = base + count / 2 * size, *end = base + count * size;
  if (count > 3) merge_sort(base, count / 2, size, compare, scratch);
  if (count > 2) merge_sort(middle, count - count / 2, size, compare, scratch);
  char *left = base, *right = middle, *merged = scratch;
  for (; left < middle && right < end; merged += size) {
    int left_first = compare(left, right) <= 0;
    copy_element(merged, left_first ? left : right, size);
    if (left_first) left += size;
    else right += size;
  }
  /* What remains of the right half is in its place already. */
  for (; left < middle; left += size, merged += size) copy_element(merged, left, size);
  memcpy(base, scratch, (size_t)(merged - scratch));
}

static void swap(char *a, char *b, size_t size) {
  for (size_t i = 0; i < size; i++) {
    char byte = a[i];
    a[i] = b[i];
    b[i] = byte;
  }
}

static void sift_down(char *base, size_t parent, size_t count, size_t size, comparison compare) {
  for (size_t child; (child = 2 * parent + 1) < count; parent = child) {
    if (child + 1 < count && compare(base + child * size, base + (child + 1) * size) < 0) child++;
    if (compare(base + parent * size, base + child * size) >= 0) return;
    swap(base + parent * size, base + child * size, size);
  }
}

static void heap_sort(char *base, size_t count, size_t size, comparison compare) {
  for (size_t parent = count / 2; parent-- > 0;) sift_down(base, parent, count, size, compare);
  while (--count > 0) {
    swap(base, base + count * size, size);
    sift_down(base, 0, count, size, compare);
  }
}

void qsort(void *base, size_t count, size_t size, comparison compare) {
  if (count < 2) return;
  long long small[128];
  char *scratch = count * size <= sizeof small ? (char *)small : malloc(count * size);
  if (scratch) merge_sort(base, count, size, compare, scratch);
  else heap_sort(base, count, size, compare);
  if (scratch != (char *)small) free(scratch);
}
