-- In the manner of Active Record's migrations. Before Rails 6 it stored booleans as letters.
CREATE TABLE "schema_migrations" ("version" varchar NOT NULL PRIMARY KEY);
CREATE TABLE "boats" ("id" integer PRIMARY KEY AUTOINCREMENT NOT NULL, "name" varchar(50) DEFAULT '' NOT NULL, "afloat" boolean DEFAULT 't' NOT NULL, "length" float, "sails" time, "created_at" datetime(6) NOT NULL);
CREATE TABLE "trips" ("id" integer PRIMARY KEY AUTOINCREMENT NOT NULL, "boat_id" integer NOT NULL, "port" varchar(30), "fare" decimal(8,2) DEFAULT 1.5, "log" json, "day" date, "updated_at" datetime(6) NOT NULL, CONSTRAINT "fk_rails_0a1b2c3d4e"
FOREIGN KEY ("boat_id")
  REFERENCES "boats" ("id")
 ON DELETE CASCADE);
CREATE TABLE "boats_trips" ("boat_id" integer NOT NULL, "trip_id" integer NOT NULL);
CREATE UNIQUE INDEX "index_boats_on_lower_name" ON "boats" (lower(name));
CREATE INDEX "index_trips_on_boat_id" ON "trips" ("boat_id");
CREATE UNIQUE INDEX "index_boats_trips_on_boat_id_and_trip_id" ON "boats_trips" ("boat_id", "trip_id");
INSERT INTO schema_migrations VALUES ('20240101000000');
INSERT INTO boats VALUES (1, 'Tern', 'f', 7.5, '2000-01-01 09:30:00', '2024-01-01 10:00:00.123456');
INSERT INTO trips VALUES (1, 1, 'Bodø', 2, '{"knots":5}', '2024-02-29', '2024-01-02 10:00:00');
INSERT INTO boats_trips VALUES (1, 1);
