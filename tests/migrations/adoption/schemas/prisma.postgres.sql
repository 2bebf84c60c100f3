-- In the manner of Prisma Migrate, with a key into the schema of a hosted sign-in service.
CREATE SCHEMA "auth";
CREATE TABLE "auth"."users" ("id" UUID PRIMARY KEY DEFAULT gen_random_uuid(), "phone" TEXT);
CREATE TYPE "Rank" AS ENUM ('COMMIS', 'CHEF');
CREATE TABLE "Cook" (
    "id" TEXT NOT NULL,
    "email" VARCHAR(90) NOT NULL,
    "rank" "Rank" NOT NULL DEFAULT 'COMMIS',
    "held" "Rank"[] DEFAULT ARRAY[]::"Rank"[],
    "userId" UUID,
    "createdAt" TIMESTAMP(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "Cook_pkey" PRIMARY KEY ("id")
);
CREATE TABLE "Dish" (
    "id" SERIAL NOT NULL,
    "number" SERIAL NOT NULL,
    "price" DECIMAL(65,30) NOT NULL,
    "vegan" BOOLEAN NOT NULL DEFAULT false,
    "recipe" JSONB NOT NULL DEFAULT '{}',
    "cookId" TEXT,
    CONSTRAINT "Dish_pkey" PRIMARY KEY ("id")
);
CREATE TABLE "_Favourites" ("A" TEXT NOT NULL, "B" INTEGER NOT NULL);
CREATE UNIQUE INDEX "Cook_email_key" ON "Cook"("email");
CREATE UNIQUE INDEX "_Favourites_AB_unique" ON "_Favourites"("A", "B");
CREATE INDEX "_Favourites_B_index" ON "_Favourites"("B");
ALTER TABLE "Cook" ADD CONSTRAINT "Cook_userId_fkey" FOREIGN KEY ("userId") REFERENCES "auth"."users"("id") ON DELETE SET NULL ON UPDATE CASCADE;
ALTER TABLE "Dish" ADD CONSTRAINT "Dish_cookId_fkey" FOREIGN KEY ("cookId") REFERENCES "Cook"("id") ON DELETE SET NULL ON UPDATE CASCADE;
ALTER TABLE "_Favourites" ADD CONSTRAINT "_Favourites_A_fkey" FOREIGN KEY ("A") REFERENCES "Cook"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "_Favourites" ADD CONSTRAINT "_Favourites_B_fkey" FOREIGN KEY ("B") REFERENCES "Dish"("id") ON DELETE CASCADE ON UPDATE CASCADE;
INSERT INTO auth.users DEFAULT VALUES;
INSERT INTO "Cook" SELECT 'c1', 'a@example.test', 'CHEF', '{COMMIS}', id, '2024-06-01 12:00:00.123' FROM auth.users;
INSERT INTO "Dish" ("price", "cookId") VALUES (12.25, 'c1');
INSERT INTO "_Favourites" VALUES ('c1', 1);
