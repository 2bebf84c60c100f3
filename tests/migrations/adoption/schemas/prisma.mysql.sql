-- In the manner of Prisma Migrate.
CREATE TABLE `Cook` (
    `id` VARCHAR(191) NOT NULL,
    `email` VARCHAR(90) NOT NULL,
    `rank` ENUM('COMMIS', 'CHEF') NOT NULL DEFAULT 'COMMIS',
    `createdAt` DATETIME(3) NOT NULL DEFAULT CURRENT_TIMESTAMP(3),
    UNIQUE INDEX `Cook_email_key`(`email`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci;
CREATE TABLE `Dish` (
    `id` INTEGER UNSIGNED NOT NULL AUTO_INCREMENT,
    `price` DECIMAL(65, 30) NOT NULL,
    `vegan` BOOLEAN NOT NULL DEFAULT false,
    `recipe` JSON NULL,
    `cookId` VARCHAR(191) NULL,
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci;
CREATE TABLE `_Favourites` (
    `A` VARCHAR(191) NOT NULL,
    `B` INTEGER UNSIGNED NOT NULL,
    UNIQUE INDEX `_Favourites_AB_unique`(`A`, `B`),
    INDEX `_Favourites_B_index`(`B`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci;
ALTER TABLE `Dish` ADD CONSTRAINT `Dish_cookId_fkey` FOREIGN KEY (`cookId`) REFERENCES `Cook`(`id`) ON DELETE SET NULL ON UPDATE CASCADE;
ALTER TABLE `_Favourites` ADD CONSTRAINT `_Favourites_A_fkey` FOREIGN KEY (`A`) REFERENCES `Cook`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE `_Favourites` ADD CONSTRAINT `_Favourites_B_fkey` FOREIGN KEY (`B`) REFERENCES `Dish`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;
INSERT INTO Cook VALUES ('c1', 'a@example.test', 'CHEF', '2024-06-01 12:00:00.123');
INSERT INTO Dish VALUES (4000000000, 12.25, 1, '{"salt":1}', 'c1');
INSERT INTO _Favourites VALUES ('c1', 4000000000);
