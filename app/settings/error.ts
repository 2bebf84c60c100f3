/** A setting is wrong, or the project is not ready to start. */
export class CraxConfigError extends Error {
  /** The class's name. */
  override readonly name = "CraxConfigError";
}

export function refuseSetting(problem: string): never {
  throw new CraxConfigError(`Cannot configure Crax: ${problem}`);
}
