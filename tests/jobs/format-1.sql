insert into crax_job (
  id, format, name, queue, state, priority, input, context, unique_key, attempts, max_attempts,
  created_at, run_at
) values (
  '01941f29-7c00-7000-8000-000000000001', 1, 'sample', 'default', 'ready', 0,
  '{"at":{"$date":"1970-01-01T00:00:00.000Z"},"big":{"$bigint":"5"},"bytes":{"$bytes":"AQI="},"none":{"$undefined":true},"$$own":[1,"a"]}',
  '{"X-Request-ID":"r"}',
  '4f6d4361eabb0fc80fa19a3c79bc815459db3dda333c65fb921c76c869ec6122', 0, 16,
  '2025-01-01T00:00:00.000Z', '2025-01-01T00:00:00.000Z'
)
