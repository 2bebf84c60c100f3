/** An engine that always gives a promise. */
export interface Renderer {
  render(name: string, data?: object): Promise<string>;
}

/** Options of {@linkcode ventoEngine}. */
export interface VentoEngineOptions {
  /** The folders to search, in order, as paths or file URLs. Defaults to `templates`. */
  directories?: string | URL | readonly (string | URL)[];
  /** Functions, or any other values, that every template can use by name. */
  functions?: Readonly<Record<string, unknown>>;
  /** Functions for the pipe, as in `{{ price |> money }}`. */
  filters?: Readonly<Record<string, (value: never, ...args: never[]) => unknown>>;
  /** The language of the date, number and plural filters. Defaults to `en`. */
  locale?: string;
  /** The zone in which the date filters show instants. Defaults to `UTC`. */
  timeZone?: string;
  /** Vento plugins. */
  plugins?: readonly ((environment: never) => void)[];
  /** Reads templates again for every rendering, instead of once. */
  debug?: boolean;
}
