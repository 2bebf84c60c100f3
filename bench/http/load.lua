-- Arguments: the request's body or "", then optionally the length of the right answer.
-- With a length, every answer is inspected. That slows wrk, so only the warm-up does it.
local threads = {}

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  wrong = 0
  if args[1] and args[1] ~= "" then
    wrk.method, wrk.body = "POST", args[1]
  end
  local length = tonumber(args[2])
  if length then
    response = function(status, _, body)
      if status ~= 200 or #body ~= length then wrong = wrong + 1 end
    end
  end
end

function done(summary)
  local errors = summary.errors
  print(string.format(
    '{"requests":%d,"refused":%d,"wrong":%d,"socket":%d}',
    summary.requests, errors.status, threads[1]:get("wrong"),
    errors.connect + errors.read + errors.write + errors.timeout
  ))
end
