-- In the manner of Django's schema editor.
CREATE TABLE "farm_field" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(40) NOT NULL UNIQUE, "token" char(32) NOT NULL, "acres" smallint unsigned NOT NULL CHECK ("acres" >= 0), "parent_id" bigint NULL REFERENCES "farm_field" ("id") DEFERRABLE INITIALLY DEFERRED);
CREATE TABLE "farm_crop" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "label" varchar(60) NOT NULL, "organic" bool NOT NULL, "price" decimal NOT NULL, "sown" datetime NOT NULL, "watered" time NULL, "facts" text NOT NULL CHECK ((JSON_VALID("facts") OR "facts" IS NULL)), "field_id" bigint NOT NULL REFERENCES "farm_field" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "priced" CHECK ("price" >= '0'));
CREATE INDEX "farm_field_parent_id_5d1c07aa" ON "farm_field" ("parent_id");
CREATE INDEX "farm_crop_field_id_90be2f13" ON "farm_crop" ("field_id");
CREATE UNIQUE INDEX "farm_crop_field_id_label_7c3e11d0_uniq" ON "farm_crop" ("field_id", "label");
CREATE INDEX "newest" ON "farm_crop" ("sown" DESC) WHERE "organic";
INSERT INTO farm_field VALUES (1, 'North', '0f8fad5bd9cb469fa16570867728950e', 12, NULL);
INSERT INTO farm_crop VALUES (1, 'Rye', 1, 2.5, '2024-03-01 06:00:00.123456', '05:30:00.250000', '{"a": 1}', 1);
INSERT INTO farm_crop VALUES (2, 'Oats', 0, 3, '2024-03-02 06:00:00', NULL, '[]', 1);
