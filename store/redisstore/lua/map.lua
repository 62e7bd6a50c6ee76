-- One operation on a map. KEYS: its hash, its pairs in order, its lanes by age.
-- ARGV: epoch, operation, then that operation's arguments. A field is 'k' .. key
-- or 'v' .. value, and holds its partner, so nothing here knows which side it is on.
local hash, order, lanes = KEYS[1], KEYS[2], KEYS[3]
local op = ARGV[2]

local head = redis.call('HMGET', hash, '#epoch', '#count', '#revision')
if head[1] ~= ARGV[1] then
  return redis.error_reply('TANDEMLOST the map is gone, or is another of the same name')
end
local count, revision = tonumber(head[2]), head[3] or '0'
if not count or redis.call('ZCARD', order) ~= 2 * count then
  return redis.error_reply('TANDEMCORRUPT the count and the order of the map disagree')
end

if op == 'get' then -- field
  return {redis.call('HGET', hash, ARGV[3])}
elseif op == 'len' then
  return {head[2]}
elseif op == 'scan' then -- from, to, limit; returns the revision, then each field and its partner
  local limit = tonumber(ARGV[5])
  if limit == 0 then
    limit = 250000
    if count > limit then
      return redis.error_reply('ERR the map keeps changing, and has more than the 250000 pairs that one step may read')
    end
  end
  local out = {revision}
  for i, field in ipairs(redis.call('ZRANGEBYLEX', order, ARGV[3], ARGV[4], 'LIMIT', 0, limit)) do
    out[2 * i], out[2 * i + 1] = field, redis.call('HGET', hash, field)
  end
  return out
end

-- A write names its lane and its number in that lane. The lane's receipt holds
-- the number and the result of its last write, so a write that comes twice acts once.
local lane, number = 'r' .. ARGV[3], tonumber(ARGV[4])
local receipt = redis.call('HGET', hash, lane)
if receipt then
  local last, result = cmsgpack.unpack(receipt)
  if last > number then
    return redis.error_reply('ERR a later write has overtaken this one')
  elseif last == number then
    redis.call('HSET', hash, lane, receipt) -- makes a WAIT cover the first try
    return result
  end
end

-- Redis does not undo a script that fails. When it is out of memory it refuses a
-- script's first write only, and never a deletion, so each path below is all or nothing.
local now = tonumber(redis.call('TIME')[1])
local expired = redis.call('ZRANGEBYSCORE', lanes, '-inf', now - 3600, 'LIMIT', 0, 100)
local result, changed

if op == 'delete' then -- fields; returns how many pairs went, and a lone field's partner
  local n, partner = 0, false
  for i = 5, #ARGV do
    partner = redis.call('HGET', hash, ARGV[i])
    if partner then
      redis.call('HDEL', hash, ARGV[i], partner)
      redis.call('ZREM', order, ARGV[i], partner)
      n = n + 1
    end
  end
  result, changed, count = {tostring(n), #ARGV == 5 and partner or ''}, n > 0, count - n
else -- 'insert' or 'put': key, value; returns the partners that stand in the way
  local key, value = ARGV[5], ARGV[6]
  local old, holder = unpack(redis.call('HMGET', hash, key, value))
  if op == 'insert' then
    result = {old or '', holder or ''}
  else
    result = {'', holder ~= key and holder or ''}
  end
  changed = not holder and result[1] == ''
  if changed then
    redis.call('HSET', hash, key, value, value, key)
    redis.call('ZADD', order, 0, key, 0, value)
    if old then
      redis.call('HDEL', hash, old)
      redis.call('ZREM', order, old)
    else
      count = count + 1
    end
  end
end

if changed then
  redis.call('HSET', hash, '#count', string.format('%d', count), '#revision', string.format('%d', revision + 1))
end
if #expired > 0 then
  redis.call('HDEL', hash, unpack(expired))
  redis.call('ZREM', lanes, unpack(expired))
end
redis.call('HSET', hash, lane, cmsgpack.pack(number, result))
redis.call('ZADD', lanes, now, lane)
return result
