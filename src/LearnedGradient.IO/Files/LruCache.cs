namespace LearnedGradient.IO;

/// <summary>Keeps the most recently used arrays within a budget in bytes. Threads that want the same one load it once.</summary>
internal sealed class LruCache<TKey>(long budget)
    where TKey : notnull
{
    private readonly Lock gate = new();
    private readonly Dictionary<TKey, LinkedListNode<Entry>> byKey = [];
    private readonly LinkedList<Entry> oldestFirst = [];
    private long used;

    public byte[] GetOrLoad(TKey key, long size, Func<byte[]> load)
    {
        LinkedListNode<Entry>? node;
        lock (gate)
        {
            if (byKey.TryGetValue(key, out node))
                Remove(node);
            node ??= new LinkedListNode<Entry>(new Entry(key, size, new Lazy<byte[]>(load)));

            while (used + size > budget && oldestFirst.First is { } oldest)
                Remove(oldest);
            byKey.Add(key, node);
            oldestFirst.AddLast(node);
            used += size;
        }

        try
        {
            return node.Value.Bytes.Value;
        }
        catch
        {
            // The failure may pass, as on a network disk, so it is not remembered.
            lock (gate)
            {
                if (node.List is not null)
                    Remove(node);
            }
            throw;
        }
    }

    private void Remove(LinkedListNode<Entry> node)
    {
        byKey.Remove(node.Value.Key);
        oldestFirst.Remove(node);
        used -= node.Value.Size;
    }

    private sealed record Entry(TKey Key, long Size, Lazy<byte[]> Bytes);
}
