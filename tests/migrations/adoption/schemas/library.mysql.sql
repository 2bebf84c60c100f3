-- A schema written by hand over many years, with the features of Sakila and Chinook.
create table Branch (
  BranchId tinyint unsigned not null auto_increment,
  Town char(20) not null,
  Opens time not null default '09:00:00',
  HeadId smallint unsigned,
  constraint PK_Branch primary key (BranchId),
  unique key one_head (HeadId)
) default charset = utf8;
create table clerk (
  clerk_id smallint unsigned not null auto_increment primary key,
  branch_id tinyint unsigned not null,
  login nvarchar(16) not null comment 'Not the name',
  secret varchar(40) binary,
  active boolean not null default true,
  grade tinyint(1) not null default 0,
  photo mediumblob,
  key by_branch (branch_id),
  constraint clerk_branch foreign key (branch_id) references Branch (BranchId) on update cascade
) default charset = latin1;
alter table Branch add constraint branch_head foreign key (HeadId) references clerk (clerk_id);
create table book (
  book_id mediumint unsigned not null auto_increment primary key,
  title varchar(80) not null,
  blurb text,
  printed year,
  audience enum('all', 'teen', '18+') default 'all',
  extras set('maps', 'index'),
  fee decimal(4, 2) unsigned not null default 0.99,
  weight float,
  fee_cents int as (fee * 100) stored,
  changed timestamp not null default current_timestamp on update current_timestamp,
  key by_blurb (blurb(20))
) default charset = utf8mb4 collate = utf8mb4_unicode_ci;
create table book_text (
  book_id mediumint not null primary key,
  title varchar(120) not null,
  fulltext key words (title)
) engine = MyISAM;
create trigger book_added after insert on book for each row
  insert into book_text values (new.book_id, new.title);
create table loan (
  loan_id int not null auto_increment,
  note varchar(20),
  taken datetime not null,
  due datetime not null default (now() + interval 14 day),
  primary key (loan_id, taken)
) partition by range (year(taken)) (
  partition old values less than (2024),
  partition new values less than maxvalue
);
create table visit (door varchar(10) not null, at datetime not null);
create view book_list as select book_id, title, fee from book;

insert into Branch (Town) values ('Tromsø'), ('Lund');
insert into clerk (branch_id, login, grade, photo) values (1, 'Ada', 3, x'00ff'), (2, 'Bo', 0, null);
update Branch set HeadId = BranchId;
insert into book (title, printed, audience, extras, weight, changed) values
  ('Émile 😀', 1962, '18+', 'maps,index', 0.1, '2006-02-15 05:03:42'),
  ('Zero', null, null, '', null, '2006-02-15 05:03:42');
insert into loan (taken) values ('2023-05-01 10:00:00'), ('2024-05-01');
insert into visit values ('north', '2023-03-01');
