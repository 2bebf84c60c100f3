/** Its constructor returns the given object, so a subclass puts its fields on that one. */
class Adopting {
  constructor(target: object) {
    return target;
  }
}

/**
 * Notes in a private field of `info.state` which context belongs to it. The link does not run the
 * other way, since Deno's collector copies all that a context refers to, even once it is dead.
 */
export class StateLink extends Adopting {
  #data: object | undefined;

  static leadsTo(state: object, data: object): boolean {
    return #data in state && state.#data === data;
  }

  static set(state: object, data: object): void {
    (#data in state ? state : new StateLink(state)).#data = data;
  }
}
