-- A schema written by hand over many years, with the features of Sakila and Chinook.
CREATE TABLE [Branch]
(
    [BranchId] INTEGER  NOT NULL,
    [Town] NVARCHAR(20)  NOT NULL COLLATE NOCASE,
    [Opens] TIME NOT NULL DEFAULT '09:00:00',
    [HeadId] SMALLINT,
    CONSTRAINT [PK_Branch] PRIMARY KEY  ([BranchId]),
    FOREIGN KEY ([HeadId]) REFERENCES [CLERK] ([Clerk_Id])
		ON DELETE NO ACTION ON UPDATE NO ACTION
);
CREATE UNIQUE INDEX [OneHead] ON [Branch] ([HeadId]);
CREATE TABLE clerk (
  clerk_id INTEGER PRIMARY KEY AUTOINCREMENT,
  branch_id INT NOT NULL REFERENCES branch ON UPDATE CASCADE, -- where they work
  login VARCHAR(16) NOT NULL UNIQUE ON CONFLICT ABORT,
  active CHAR(1) DEFAULT 'Y' NOT NULL,
  photo BLOB DEFAULT NULL
);
CREATE TABLE book (
  book_id INTEGER NOT NULL,
  title VARCHAR(80) NOT NULL,
  blurb BLOB SUB_TYPE TEXT DEFAULT NULL,
  audience VARCHAR(10) DEFAULT "all",
  fee NUMERIC(4,2) DEFAULT 0.99 NOT NULL,
  fee_cents INT GENERATED ALWAYS AS (CAST(fee * 100 AS INT)) VIRTUAL,
  changed TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP,
  PRIMARY KEY  (book_id),
  CONSTRAINT known_audience CHECK(audience in ('all',
                                               'teen', '18+'))
);
CREATE TABLE loan (
  book_id INT NOT NULL REFERENCES book (book_id) ON DELETE SET NULL,
  taken DATETIME NOT NULL,
  note VARCHAR(20),
  due DATETIME NOT NULL DEFAULT (datetime('now', '+14 days')),
  PRIMARY KEY (book_id, taken)
) WITHOUT ROWID;
CREATE TABLE visit (door TEXT NOT NULL, people INT NOT NULL CHECK (people > 0), extra ANY) STRICT;
CREATE TRIGGER branch_opened AFTER INSERT ON Branch
 BEGIN
  INSERT INTO visit (door, people) VALUES (new.Town, 1);
 END;
CREATE VIEW book_list AS SELECT book_id, title, fee * 2 AS twice FROM book WHERE title LIKE 'z%';

INSERT INTO Branch (Town) VALUES ('Tromsø'), ('Lund');
INSERT INTO clerk (branch_id, login, photo) VALUES (1, 'Ada', x'00ff'), (2, 'ada', NULL);
UPDATE Branch SET HeadId = BranchId;
INSERT INTO book (title, blurb, fee, changed) VALUES
  ('Émile', 'Long', 2, '2006-02-15 05:03:42'), ('Zero', NULL, 0.5, '2006-02-16 00:00:00');
INSERT INTO loan (book_id, taken) VALUES (1, '2023-05-01 10:00:00'), (2, '2024-05-01 00:00:00');
