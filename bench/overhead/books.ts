// The table of the database suite, and what each contestant does with it.

export interface NewBook {
  title: string;
  pages: number;
  price: number;
  in_print: boolean;
}

export interface Library {
  byKey(id: number): unknown;
  /** The first `PAGE_SIZE` books whose key is above `id`. */
  after(id: number): unknown;
  /** All or none. */
  insert(books: NewBook[]): unknown;
}

export interface Rivals {
  driver: Library;
  drizzle: Library;
  execute(statement: string): unknown;
  close(): unknown;
}

export const PAGE_SIZE = 100;
export const CHUNK_SIZE = 1000;

export const BOOKS: NewBook[] = Array.from({ length: 10_000 }, (_, index) => ({
  title: `Volume ${index + 1}`,
  pages: 100 + index % 400,
  price: 5.25 + index % 50,
  in_print: index % 3 > 0,
}));

export function* chunks(books: NewBook[]): Generator<NewBook[]> {
  for (let from = 0; from < books.length; from += CHUNK_SIZE) {
    yield books.slice(from, from + CHUNK_SIZE);
  }
}
