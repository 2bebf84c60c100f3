/**
 * Makes a class pass for a standard one. Each member that it does not define itself goes to the
 * standard object that `realise` makes on first use.
 */
export function standIn<Light extends object, Standard extends object>(
  light: { prototype: Light },
  standard: { prototype: Standard },
  realise: (self: Light) => Standard,
): void {
  for (const key of Reflect.ownKeys(standard.prototype)) {
    if (Object.hasOwn(light.prototype, key)) continue;
    const { get, value } = Object.getOwnPropertyDescriptor(standard.prototype, key)!;
    if (get) {
      Object.defineProperty(light.prototype, key, {
        get() {
          return get.call(realise(this));
        },
      });
    } else if (typeof value === "function") {
      Object.defineProperty(light.prototype, key, {
        writable: true,
        value(...args: unknown[]) {
          return value.apply(realise(this), args);
        },
      });
    }
  }
  Object.defineProperty(light.prototype, "constructor", { value: standard });
  Object.setPrototypeOf(light.prototype, standard.prototype);
}
