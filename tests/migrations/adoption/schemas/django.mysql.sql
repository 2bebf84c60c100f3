-- In the manner of Django's schema editor, which cuts names at 64 characters here.
CREATE TABLE `farm_field` (`id` bigint AUTO_INCREMENT NOT NULL PRIMARY KEY, `name` varchar(40) NOT NULL UNIQUE, `token` char(32) NOT NULL, `acres` smallint UNSIGNED NOT NULL CHECK (`acres` >= 0), `parent_id` bigint NULL);
CREATE TABLE `farm_crop` (`id` bigint AUTO_INCREMENT NOT NULL PRIMARY KEY, `label` varchar(60) NOT NULL, `organic` bool NOT NULL, `price` numeric(8, 2) NOT NULL, `sown` datetime(6) NOT NULL, `watered` time(6) NULL, `seeds` bigint UNSIGNED NULL CHECK (`seeds` >= 0), `facts` json NOT NULL, `field_id` bigint NOT NULL);
ALTER TABLE `farm_field` ADD CONSTRAINT `farm_field_with_a_long_name_parent_id_5d1c07aa_fk_farm_field_id_` FOREIGN KEY (`parent_id`) REFERENCES `farm_field` (`id`);
ALTER TABLE `farm_crop` ADD CONSTRAINT `farm_crop_field_id_label_7c3e11d0_uniq` UNIQUE (`field_id`, `label`);
ALTER TABLE `farm_crop` ADD CONSTRAINT `farm_crop_field_id_90be2f13_fk_farm_field_id` FOREIGN KEY (`field_id`) REFERENCES `farm_field` (`id`);
ALTER TABLE `farm_crop` ADD CONSTRAINT `priced` CHECK (`price` >= 0);
CREATE INDEX `newest` ON `farm_crop` (`sown` DESC);
INSERT INTO farm_field VALUES (1, 'North', '0f8fad5bd9cb469fa16570867728950e', 12, NULL);
INSERT INTO farm_crop VALUES (1, 'Rye', 1, 2.5, '2024-03-01 06:00:00.123456', '05:30:00.25', 18446744073709551615, '{"a":1}', 1);
INSERT INTO farm_crop VALUES (2, 'Oats', 0, 3, '2024-03-02 06:00:00', NULL, NULL, '[]', 1);
