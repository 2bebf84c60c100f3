// The first words of the settings that a session may set, in PostgreSQL 15 to 18.
const families = new Set(
  `allow application array backend backslash backtrace bytea check client commit composite compute
  constraint cpu createrole cursor datestyle deadlock debug default dynamic effective enable escape
  event exit extension extra file force from geqo gin gss hash icu idle ignore intervalstyle io jit
  join lc lo local lock log logical maintenance max md5 min output parallel password plan post quote
  random recursive restrict role row scram search seq session standard statement stats synchronize
  synchronous tcp temp timezone trace track transaction transform update vacuum wal work xmlbinary
  xmloption zero`.split(/\s+/),
);

/** Whether the server may know this setting. One with a dot is an extension's or the user's own. */
export function isServerSetting(name: string): boolean {
  return name.includes(".") || families.has(name.toLowerCase().split("_")[0]!);
}
