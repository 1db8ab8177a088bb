/** The ways in which a running program leaves the interpreter's loop. */

export class GuestFault extends Error {
  constructor(
    readonly signal: number,
    message: string,
  ) {
    super(message);
  }
}

export class GuestExit extends Error {
  constructor(readonly status: number) {
    super('the program exited');
  }
}
