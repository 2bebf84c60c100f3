-- Names, types and defaults that a generator of source text trips over.
set sql_mode = '';
create table `Order Details` (
  `Order.Id` int auto_increment primary key, `1st` varchar(20) not null default '', `-x` int(5) default null,
  `__proto__` text, `constructor` text, `a as b` varchar(40) default 'line\r\n"it''s" \\ */ ${x}',
  `宽` varchar(4) default 'NULL', `:colon?` boolean, `say ``hi``` text, `then` text,
  a_column_whose_name_has_sixty_four_characters_which_is_too_many_ int,
  key by_x (`-x`), key by_x_again (`-x`)
) default charset = utf8mb4;
create table order_details (id char(36) primary key default (uuid()), label varchar(9) not null);
create table `date` (
  id int, field int, model varchar(9), x int(5),
  constraint shared unique (field), constraint shared foreign key (field) references `Order Details` (`Order.Id`),
  foreign key (x) references `Order Details` (`-x`)
);
create table `a.b` (id int primary key);
create table kinds (
  id binary(16) primary key, state enum('0', '1', 'it''s', 'a\\b') not null default '0', active bit(1) default b'1',
  zero smallint not null default 0, padded int(6) zerofill, never datetime not null default '0000-00-00 00:00:00',
  took time, place point, raw varbinary(8) default 'ab', long_text varchar(20000), ratio double(8, 3) default 1.5,
  price decimal(6, 2) unsigned, token char(36), stamp timestamp(6) null on update current_timestamp(6)
) default charset = latin1;
insert into `Order Details` (`-x`, `__proto__`, `constructor`, `:colon?`) values (1, 'p', 'c', true);
insert into `date` values (1, 1, 'm', 1);
insert into kinds (id, padded, took, place, token, never) values (x'00112233445566778899aabbccddeeff', 42, '100:00:00', point(1, 2), 'Not-A-Uuid', '2024-01-01');
