-- In the manner of Active Record's migrations.
CREATE TABLE "schema_migrations" ("version" character varying NOT NULL PRIMARY KEY);
CREATE TABLE "boats" ("id" bigserial primary key, "name" character varying(50) DEFAULT '' NOT NULL, "afloat" boolean DEFAULT TRUE NOT NULL, "length" float, "sails" time, "flags" character varying[] DEFAULT '{}', "token" uuid DEFAULT gen_random_uuid(), "created_at" timestamp(6) NOT NULL);
CREATE TABLE "trips" ("id" bigserial primary key, "boat_id" integer NOT NULL, "port" character varying(30), "fare" decimal DEFAULT 1.5, "log" json, "day" date, "updated_at" timestamp(6) NOT NULL, CONSTRAINT "fk_rails_0a1b2c3d4e" FOREIGN KEY ("boat_id") REFERENCES "boats" ("id") ON DELETE CASCADE);
CREATE TABLE "boats_trips" ("boat_id" bigint NOT NULL, "trip_id" bigint NOT NULL);
CREATE UNIQUE INDEX "index_boats_on_lower_name" ON "boats" (lower(name));
CREATE INDEX "index_boats_on_flags" ON "boats" USING gin ("flags");
CREATE INDEX "index_trips_on_boat_id" ON "trips" ("boat_id");
CREATE UNIQUE INDEX "index_boats_trips_on_boat_id_and_trip_id" ON "boats_trips" ("boat_id", "trip_id");
INSERT INTO schema_migrations VALUES ('20240101000000');
INSERT INTO boats VALUES (DEFAULT, 'Tern', false, 7.5, '09:30', '{NO}', DEFAULT, '2024-01-01 10:00:00.123456');
INSERT INTO trips VALUES (DEFAULT, 1, 'Bodø', 2.000, '{"knots":5}', '2024-02-29', '2024-01-02 10:00:00');
INSERT INTO boats_trips VALUES (1, 1);
