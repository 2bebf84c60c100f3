-- wrk -t1 -s mix.lua URL -- COUNT: sends COUNT requests, and prints how many got each status.
local wanted, sent, answered, statuses = 0, 0, 0, {}
local json = { ["Content-Type"] = "application/json" }

function init(args)
  wanted = tonumber(args[1])
  math.randomseed(os.time())
end

-- Paths and queries vary, so that a cache without a bound would grow.
function request()
  sent = sent + 1
  local turn, id = sent % 100, math.random(1e9)
  if turn < 10 then return wrk.format("POST", "/items", json, '{"name":"' .. id .. '"}') end
  if turn == 10 then return wrk.format("POST", "/items", json, '{"name":' .. id .. '}') end
  if turn == 11 then return wrk.format("GET", "/missing/" .. id) end
  if turn == 12 then return wrk.format("GET", "/fault") end
  if turn < 15 then return wrk.format("GET", "/visit") end
  return wrk.format("GET", "/items/" .. id .. "?q=" .. id)
end

function response(status)
  answered = answered + 1
  statuses[status] = (statuses[status] or 0) + 1
  if answered < wanted then return end
  for code, count in pairs(statuses) do print("status " .. code .. " " .. count) end
  os.exit(0)
end
