-- A schema written by hand over many years, with the features of Sakila, Pagila and Chinook.
create type audience as enum ('all', 'teen', '18+');
create domain print_year as integer check (value between 1450 and 2100);
create sequence branch_numbers;
create function stamp() returns trigger language plpgsql as $$
begin new.words = to_tsvector('simple', new.title); return new; end $$;

create table branch (
  branch_id integer default nextval('branch_numbers') constraint "PK_Branch" primary key,
  town character(20) not null,
  opens time not null default '09:00',
  head_id smallint
);
create table clerk (
  clerk_id smallserial primary key,
  branch_id smallint not null references branch on update cascade on delete restrict,
  login varchar(16) not null,
  hired date not null default ('now'::text)::date,
  photo bytea
);
alter table branch add constraint branch_head foreign key (head_id) references clerk;
create unique index one_head on branch (head_id);
create table book (
  book_id integer generated always as identity primary key,
  title varchar(80) not null,
  printed print_year,
  audience audience default 'all',
  shelves text[],
  fee numeric(4, 2) not null default 0.99,
  weight real,
  words tsvector,
  fee_cents integer generated always as ((fee * 100)::integer) stored,
  changed timestamp not null default now()
);
comment on column book.title is 'As on the cover';
create index book_words on book using gist (words);
create index book_titles on book (title) include (fee);
create trigger book_stamp before insert or update on book for each row execute function stamp();
create table loan (
  loan_id serial,
  book_id integer not null references book on delete set null,
  note varchar(20),
  taken timestamptz not null,
  due timestamptz not null default now() + interval '14 days',
  primary key (taken, loan_id)
) partition by range (taken);
create table loan_old partition of loan for values from (minvalue) to ('2024-01-01');
create table loan_new partition of loan default;
create index new_loans_by_note on loan_new (note);
create table visit (door varchar(10) not null, at timestamp not null);
create table visit_2023 (check (at < '2024-01-01')) inherits (visit);
create view book_list as select book_id, title, fee from book;
create materialized view fees as select audience, sum(fee) as total from book group by 1;

insert into branch (town) values ('Tromsø'), ('Lund');
insert into clerk (branch_id, login, photo) values (1, 'Ada', '\x00ff'), (2, 'ada', null);
update branch set head_id = branch_id;
insert into book (title, printed, audience, shelves, weight, changed) values
  ('Émile', 1762, '18+', '{"a, b",c}', 0.1, '2006-02-15 05:03:42.123456'),
  ('Zero', null, null, '{x,NULL}', null, '2006-02-15 05:03:42');
insert into loan (book_id, taken) values (1, '2023-05-01 10:00:00.000001+02'), (2, '2024-05-01');
insert into visit_2023 values ('north', '2023-03-01');
refresh materialized view fees;
