-- In the manner of Prisma Migrate. Its client stores times as milliseconds.
CREATE TABLE "Cook" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "email" TEXT NOT NULL,
    "rank" TEXT NOT NULL DEFAULT 'COMMIS',
    "createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE TABLE "Dish" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "price" DECIMAL NOT NULL,
    "vegan" BOOLEAN NOT NULL DEFAULT false,
    "served" BIGINT,
    "retiredAt" DATETIME,
    "cookId" TEXT,
    CONSTRAINT "Dish_cookId_fkey" FOREIGN KEY ("cookId") REFERENCES "Cook" ("id") ON DELETE SET NULL ON UPDATE CASCADE
);
CREATE TABLE "_Favourites" (
    "A" TEXT NOT NULL,
    "B" INTEGER NOT NULL,
    CONSTRAINT "_Favourites_A_fkey" FOREIGN KEY ("A") REFERENCES "Cook" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "_Favourites_B_fkey" FOREIGN KEY ("B") REFERENCES "Dish" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE UNIQUE INDEX "Cook_email_key" ON "Cook"("email");
CREATE UNIQUE INDEX "_Favourites_AB_unique" ON "_Favourites"("A", "B");
CREATE INDEX "_Favourites_B_index" ON "_Favourites"("B");
INSERT INTO Cook VALUES ('c1', 'a@example.test', 'CHEF', 1717243200123), ('c2', 'b@example.test', 'CHEF', 1893456000000);
INSERT INTO Dish VALUES (1, 12.25, 1, 9007199254740993, NULL, 'c1');
INSERT INTO _Favourites VALUES ('c2', 1);
