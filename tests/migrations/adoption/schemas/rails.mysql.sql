-- In the manner of Active Record's migrations.
CREATE TABLE `schema_migrations` (`version` varchar(255) NOT NULL PRIMARY KEY);
CREATE TABLE `boats` (`id` bigint NOT NULL AUTO_INCREMENT PRIMARY KEY, `name` varchar(50) DEFAULT '' NOT NULL, `afloat` tinyint(1) DEFAULT TRUE NOT NULL, `length` float, `sails` time, `created_at` datetime(6) NOT NULL, UNIQUE INDEX `index_boats_on_name` (`name`)) DEFAULT CHARSET=utf8mb4;
CREATE TABLE `trips` (`id` bigint NOT NULL AUTO_INCREMENT PRIMARY KEY, `boat_id` bigint NOT NULL, `port` varchar(30), `fare` decimal(8,2) DEFAULT 1.5, `log` text, `day` date, `updated_at` datetime(6) NOT NULL, INDEX `index_trips_on_boat_id` (`boat_id`), CONSTRAINT `fk_rails_0a1b2c3d4e` FOREIGN KEY (`boat_id`) REFERENCES `boats` (`id`) ON DELETE CASCADE) DEFAULT CHARSET=utf8mb4;
CREATE TABLE `boats_trips` (`boat_id` bigint NOT NULL, `trip_id` bigint NOT NULL, UNIQUE INDEX `index_boats_trips_on_boat_id_and_trip_id` (`boat_id`, `trip_id`));
INSERT INTO schema_migrations VALUES ('20240101000000');
INSERT INTO boats VALUES (1, 'Tern', 0, 7.1, '09:30', '2024-01-01 10:00:00.123456');
INSERT INTO trips VALUES (1, 1, 'Bodø', 2, 'Calm', '2024-02-29', '2024-01-02 10:00:00');
INSERT INTO boats_trips VALUES (1, 1);
