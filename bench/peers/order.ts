// Beside the peers, so that their validator plugins and every contestant share one copy of Zod.
import { z } from "zod";

export const Order = z.object({
  customer: z.string().min(1).max(100),
  email: z.email(),
  items: z.array(z.object({ sku: z.string(), quantity: z.number().int().positive() })).min(1),
});

export function receipt(order: z.infer<typeof Order>): { customer: string; lines: number } {
  return { customer: order.customer, lines: order.items.length };
}
