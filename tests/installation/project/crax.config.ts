import process from "node:process";

export default {
  apps: ["notes"],
  databases: { default: process.env.NOTES_DATABASE ?? "sqlite:notes.sqlite" },
};
