/* Keeps a PolyBench kernel out of line without editing it. The command line defines `kernel_NAME(...)` as
   MEASURED(kernel_NAME, ...), which meets both the definition and the call. Only the definition's first
   argument begins with `int`, and only there do the attributes appear. */
#define MEASURED_IF_int ~, __attribute__((noinline, noipa)),
#define MEASURED_SECOND(first, second, ...) second
#define MEASURED_SELECT(...) MEASURED_SECOND(__VA_ARGS__)
#define MEASURED(name, first, ...) MEASURED_SELECT(MEASURED_IF_##first, , ~) name(first, __VA_ARGS__)
