using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace LearnedGradient.IO;

/// <summary>
/// The .safetensors format, for float32 alone: the header's length, a JSON header, then the tensors back to back.
/// It is little-endian, like every platform that libtorch runs on.
/// </summary>
internal static class SafeTensors
{
    private const int MaxMegabytes = 256;
    private const int MaxHeaderBytes = 16 << 20;
    private const int Alignment = 8;
    private const string MetadataKey = "__metadata__";
    private const string Float32 = "F32";

    private static readonly JsonSerializerOptions Strict = new()
    {
        AllowDuplicateProperties = false,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>Writes the keys in sorted order, so that equal contents give equal bytes.</summary>
    /// <exception cref="InvalidInputException">The path cannot be written, or the file could not be read back.</exception>
    public static void Write(
        string path, IReadOnlyDictionary<string, NamedArray> tensors, IReadOnlyDictionary<string, string> metadata)
    {
        KeyValuePair<string, NamedArray>[] sorted = [.. Sorted(tensors)];
        var header = new JsonObject { [MetadataKey] = new JsonObject(Sorted(metadata).Select(ToProperty)) };
        long dataBytes = 0;
        foreach ((string name, (long[] shape, float[] values)) in sorted)
        {
            var entry = new Entry(Float32, shape, [dataBytes, dataBytes + (long)values.Length * sizeof(float)]);
            if (!entry.FitsItsShape())
                throw new ArgumentException($"The values of \"{name}\" do not fill its shape.", nameof(tensors));

            // A run that has diverged must not replace its last good file with one that cannot be read.
            StoredArray.RequireFinite(Source(path, name), shape, values);
            header.Add(name, JsonSerializer.SerializeToNode(entry));
            dataBytes = entry.Offsets[1];
        }

        // The serializer escapes all but ASCII, so characters and bytes count the same.
        string json = header.ToJsonString();
        json = json.PadRight((json.Length + Alignment - 1) / Alignment * Alignment);
        RequireSmall(path, sizeof(long) + json.Length + dataBytes);
        AtomicFile.Write(path, stream =>
        {
            stream.Write(BitConverter.GetBytes((long)json.Length));
            stream.Write(Encoding.ASCII.GetBytes(json));
            foreach ((_, NamedArray tensor) in sorted)
                stream.Write(MemoryMarshal.AsBytes(tensor.Values.AsSpan()));
        });
    }

    /// <exception cref="InvalidInputException">The file is damaged or too large, or a value is not a finite float32.</exception>
    public static (IReadOnlyDictionary<string, NamedArray> Tensors, IReadOnlyDictionary<string, string> Metadata) Read(
        string path)
    {
        using FileStream stream = InputFile.Open(path);
        return Read(stream, path);
    }

    /// <summary>Reads from a stream that can seek. The path only names it in messages.</summary>
    public static (IReadOnlyDictionary<string, NamedArray> Tensors, IReadOnlyDictionary<string, string> Metadata) Read(
        Stream stream, string path)
    {
        RequireSmall(path, stream.Length);
        try
        {
            Dictionary<string, JsonElement> header = ReadHeader(stream, path);
            Dictionary<string, string> metadata = header.Remove(MetadataKey, out JsonElement json) ? ReadMetadata(json) : [];
            return (ReadTensors(stream, header, path), metadata);
        }
        catch (Exception error) when (error is JsonException or IOException)
        {
            throw Damaged(path, "its header cannot be read", error);
        }
    }

    private static Dictionary<string, JsonElement> ReadHeader(Stream stream, string path)
    {
        Span<byte> prefix = stackalloc byte[sizeof(long)];
        stream.ReadExactly(prefix);
        long length = BinaryPrimitives.ReadInt64LittleEndian(prefix);
        if (length < 0 || length > Math.Min(MaxHeaderBytes, stream.Length - stream.Position))
            throw Damaged(path, "its header has an impossible length");

        byte[] json = new byte[length];
        stream.ReadExactly(json);
        return JsonSerializer.Deserialize<Dictionary<string, JsonElement>>(json, Strict) ?? throw new JsonException();
    }

    private static Dictionary<string, string> ReadMetadata(JsonElement json) =>
        (json.Deserialize<Dictionary<string, string?>>(Strict) ?? [])
            .ToDictionary(pair => pair.Key, pair => pair.Value ?? throw new JsonException());

    private static Dictionary<string, NamedArray> ReadTensors(Stream stream, Dictionary<string, JsonElement> header, string path)
    {
        var entries = header.Select(pair => (Name: pair.Key, Entry: ReadEntry(pair.Key, pair.Value, path)));
        var tensors = new Dictionary<string, NamedArray>();
        long dataStart = stream.Position;
        foreach ((string name, Entry entry) in entries.OrderBy(item => (item.Entry.Offsets[0], item.Entry.Offsets[1])))
        {
            if (entry.Offsets[0] != stream.Position - dataStart)
                throw Damaged(path, $"the offsets of \"{name}\" leave a gap or overlap");
            if (entry.Offsets[1] > stream.Length - dataStart)
                throw Damaged(path, $"it is cut short in \"{name}\"");

            float[] values = new float[(int)StoredArray.Count(entry.Shape)];
            stream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            StoredArray.RequireFinite(Source(path, name), entry.Shape, values);
            tensors.Add(name, new NamedArray(entry.Shape, values));
        }

        return stream.Position == stream.Length ? tensors : throw Damaged(path, "it goes on after the last tensor");
    }

    private static Entry ReadEntry(string name, JsonElement json, string path)
    {
        Entry entry = json.Deserialize<Entry>(Strict) ?? throw new JsonException();
        if (entry.Type != Float32)
            throw new InvalidInputException(Source(path, name), $"Its type is {entry.Type}.", $"Save it as {Float32} (float32).");

        return entry.FitsItsShape() ? entry : throw Damaged(path, $"the offsets of \"{name}\" do not fit its shape");
    }

    private static void RequireSmall(string path, long bytes)
    {
        if (bytes > MaxMegabytes << 20)
            throw new InvalidInputException(path, $"The file is over {MaxMegabytes} MB.", "Use a smaller model.");
    }

    private static IEnumerable<KeyValuePair<string, T>> Sorted<T>(IReadOnlyDictionary<string, T> pairs) =>
        pairs.OrderBy(pair => pair.Key, StringComparer.Ordinal);

    private static KeyValuePair<string, JsonNode?> ToProperty(KeyValuePair<string, string> pair) => new(pair.Key, pair.Value);

    private static string Source(string path, string name) => $"{path}, tensor \"{name}\"";

    private static InvalidInputException Damaged(string path, string fault, Exception? error = null) =>
        new(path, $"This is not a whole .safetensors file: {fault}.", "Check the path, or copy the file again.", error);

    private sealed record Entry(
        [property: JsonPropertyName("dtype")] string Type,
        [property: JsonPropertyName("shape")] long[] Shape,
        [property: JsonPropertyName("data_offsets")] long[] Offsets)
    {
        public bool FitsItsShape() =>
            Shape.All(length => length >= 0)
            && Offsets is [>= 0 and var start, >= 0 and var end]
            && end - start == StoredArray.Count(Shape) * sizeof(float);
    }
}
