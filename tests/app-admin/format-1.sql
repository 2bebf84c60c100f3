-- Frozen: the admin's history as format 1 stores it. Never edit this file.
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE IF NOT EXISTS "crax_migrations" (
  "app" varchar(100) not null constraint fits_type check (length("app") <= 100),
  "name" varchar(100) not null constraint fits_type check (length("name") <= 100),
  "format" integer not null constraint fits_type check ("format" between -2147483648 and 2147483647),
  "ordinal" integer not null constraint fits_type check ("ordinal" between -2147483648 and 2147483647),
  "checksum" varchar(100) not null constraint fits_type check (length("checksum") <= 100),
  "applied_at" datetime not null default (strftime('%Y-%m-%dT%H:%M:%fZ', 'now')),
  "progress" text,
  "replaced" text,
  constraint "crax_migrations_pkey" primary key ("app", "name")
);
INSERT INTO crax_migrations VALUES('crax_users','0001_initial',1,1,'c36ed8099fc82187d8cdd157','2026-12-20T02:24:51.344Z',NULL,NULL);
INSERT INTO crax_migrations VALUES('crax_sessions','0001_initial',1,2,'ee898c2356c62776c696a6cd','2026-12-20T02:24:51.394Z',NULL,NULL);
INSERT INTO crax_migrations VALUES('crax_permissions','0001_initial',1,3,'5320b5a068fe9fc5294c04de','2026-12-20T02:24:51.426Z',NULL,NULL);
INSERT INTO crax_migrations VALUES('crax_admin','0001_initial',1,4,'cf4ee8bdf6a4180f16b69c44','2026-12-20T02:24:51.435Z',NULL,NULL);
CREATE TABLE IF NOT EXISTS "crax_user" (
  "id" integer not null constraint fits_type check ("id" between -2147483648 and 2147483647),
  "username" varchar(150) not null constraint fits_type check (length("username") <= 150),
  "password" varchar(255) constraint fits_type check (length("password") <= 255),
  "first_name" varchar(150) not null default '' constraint fits_type check (length("first_name") <= 150),
  "last_name" varchar(150) not null default '' constraint fits_type check (length("last_name") <= 150),
  "email" varchar(254) constraint fits_type check (length("email") <= 254),
  "is_active" boolean not null default 1 constraint fits_type check ("is_active" in (0, 1)),
  "is_staff" boolean not null default 0 constraint fits_type check ("is_staff" in (0, 1)),
  "is_superuser" boolean not null default 0 constraint fits_type check ("is_superuser" in (0, 1)),
  "date_joined" datetime not null default (strftime('%Y-%m-%dT%H:%M:%fZ', 'now')),
  "last_login" datetime,
  constraint "crax_user_pkey" primary key ("id" autoincrement),
  constraint "crax_user_username_key" unique ("username"),
  constraint "crax_user_email_key" unique ("email")
);
INSERT INTO crax_user VALUES(1,'root',NULL,'','',NULL,1,1,1,'2026-12-20T02:24:51.484Z','2026-12-20T02:24:51.600Z');
INSERT INTO crax_user VALUES(2,'clerk','$scrypt$v=1$ln=15,r=8,p=3$9nCoLEh6bWIYd9GpPGPZxw$hvzLCrjqjuZazNSb+T80lCTtmJMpChIFBDc8pXMZwBI','After','',NULL,1,0,0,'2026-12-20T02:24:54.338Z',NULL);
CREATE TABLE IF NOT EXISTS "crax_session" (
  "id" varchar(43) not null constraint fits_type check (length("id") <= 43),
  "record" text not null,
  "expires" datetime not null,
  constraint "crax_session_pkey" primary key ("id")
);
CREATE TABLE IF NOT EXISTS "crax_group" (
  "id" integer not null constraint fits_type check ("id" between -2147483648 and 2147483647),
  "name" varchar(150) not null constraint fits_type check (length("name") <= 150),
  constraint "crax_group_pkey" primary key ("id" autoincrement),
  constraint "crax_group_name_key" unique ("name")
);
CREATE TABLE IF NOT EXISTS "crax_group_permission" (
  "group_id" integer not null constraint fits_type check ("group_id" between -2147483648 and 2147483647),
  "permission" varchar(200) not null constraint fits_type check (length("permission") <= 200),
  constraint "crax_group_permission_pkey" primary key ("group_id", "permission"),
  constraint "crax_group_permission_group_id_fkey" foreign key ("group_id") references "crax_group" ("id") on delete cascade on update no action
);
CREATE TABLE IF NOT EXISTS "crax_user_group" (
  "user_id" varchar(255) not null constraint fits_type check (length("user_id") <= 255),
  "user_joined" datetime not null,
  "group_id" integer not null constraint fits_type check ("group_id" between -2147483648 and 2147483647),
  constraint "crax_user_group_pkey" primary key ("user_id", "user_joined", "group_id"),
  constraint "crax_user_group_group_id_fkey" foreign key ("group_id") references "crax_group" ("id") on delete cascade on update no action
);
CREATE TABLE IF NOT EXISTS "crax_user_permission" (
  "user_id" varchar(255) not null constraint fits_type check (length("user_id") <= 255),
  "user_joined" datetime not null,
  "permission" varchar(200) not null constraint fits_type check (length("permission") <= 200),
  constraint "crax_user_permission_pkey" primary key ("user_id", "user_joined", "permission")
);
INSERT INTO crax_user_permission VALUES('2','2026-12-20T02:24:54.338Z','crax_group.view');
CREATE TABLE IF NOT EXISTS "crax_admin_history" (
  "id" integer not null constraint fits_type check ("id" between -2147483648 and 2147483647),
  "at" datetime not null,
  "user_id" varchar(255) not null constraint fits_type check (length("user_id") <= 255),
  "user_name" varchar(150) not null constraint fits_type check (length("user_name") <= 150),
  "model" varchar(100) not null constraint fits_type check (length("model") <= 100),
  "row_key" varchar(255) not null constraint fits_type check (length("row_key") <= 255),
  "row_title" varchar(200) not null constraint fits_type check (length("row_title") <= 200),
  "action" varchar(100) not null constraint fits_type check (length("action") <= 100),
  "changes" json_text not null,
  constraint "crax_admin_history_pkey" primary key ("id" autoincrement)
);
INSERT INTO crax_admin_history VALUES(1,'2026-12-20T02:24:54.346Z','1','root','crax_user','2','clerk','add','{"version":1,"fields":{"id":{"new":2},"username":{"new":"clerk"},"first_name":{"new":"Before"},"last_name":{"new":""},"is_active":{"new":true},"is_staff":{"new":false},"is_superuser":{"new":false},"date_joined":{"new":"2026-12-20T02:24:54.338Z"}}}');
INSERT INTO crax_admin_history VALUES(2,'2026-12-20T02:24:56.698Z','1','root','crax_user','2','clerk','change','{"version":1,"fields":{"first_name":{"old":"Before","new":"After"},"password":{"secret":true},"permissions":{"added":["crax_group.view"],"removed":[]}}}');
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('crax_user',2);
INSERT INTO sqlite_sequence VALUES('crax_admin_history',2);
CREATE INDEX "crax_session_expires_idx" on "crax_session" ("expires");
CREATE INDEX "crax_user_group_group_id_idx" on "crax_user_group" ("group_id");
CREATE INDEX "crax_admin_history_model_row_key_idx" on "crax_admin_history" ("model", "row_key");
COMMIT;
