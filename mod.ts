export * from "@crax/context";
export * from "@crax/db";
export * from "@crax/endpoints";
export * from "@crax/responses";
export * from "@crax/routing";
export * from "@crax/security";
export * from "@crax/server";
export * from "@crax/views";
