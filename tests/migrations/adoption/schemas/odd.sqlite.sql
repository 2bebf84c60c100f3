-- Names, types and defaults that a generator of source text trips over.
create table "Order Details" (
  "Order.Id" integer primary key, "1st" varchar(20) not null default '', "-x" integer, "__proto__" text,
  "constructor" text, "a as b" text default 'line
"it''s" \ */ ${x}', `宽` text default word, [trailing ] int default -1, ":colon?" boolean, "say ""hi""" text, 'then' text,
  a_column_whose_name_has_more_characters_than_any_other_engine_would_take int
);
create table order_details (id text primary key default (lower(hex(randomblob(8)))), label varchar(9) not null);
create table "date" (
  id int, field references "order details", model varchar ( 9 ), x int,
  check (id > 0) check (id < 100000) foreign key (x) references down
);
create table person (id integer primary key, mother int references person, father int references person);
create table "a.b" (id int primary key);
create table down (id integer constraint own_name primary key desc, label varchar(9) constraint one_label unique);
create table kinds (
  id integer primary key, untyped, word int, wide integer, wider integer, short varchar(2), day date, cents decimal(4, 2),
  huge decimal(30, 10), flag boolean, doc json, token uuid, picture blob, span interval,
  seconds datetime, julian datetime, zoned datetime, unknown datetime, unused datetime
);
create virtual table notes using fts5 (body);
insert into "Order Details" ("-x", "__proto__", "constructor", ":colon?") values (1, 'p', 'c', true);
insert into kinds values (
  5000000000, 1, 'n/a', 1717243200000, 9007199254740993, 'too long', '2024-06-01 12:00:00', 0.125,
  -1.5, 2, 'not json', '0f8fad5bd9cb469fa16570867728950e', 'text', '1 day',
  1717243200, 2460463.25, '2024-06-01T12:00:00.123+00:00', 'soon', null
);
insert into kinds (id, untyped, word) values (5000000001, 'two', 2);
insert into notes values ('Kept');
