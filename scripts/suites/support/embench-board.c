/* The hooks that Embench asks of a board. The simulator counts each function's cycles, so they have nothing to do. */
void initialise_board(void) {}
void start_trigger(void) {}
void stop_trigger(void) {}
