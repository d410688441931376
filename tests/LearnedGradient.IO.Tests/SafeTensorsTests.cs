using System.Text;

namespace LearnedGradient.IO.Tests;

public sealed class SafeTensorsTests : IDisposable
{
    private const string Header =
        """{"__metadata__":{"k":"v","z":"10"},"a":{"dtype":"F32","shape":[1,2],"data_offsets":[0,8]},""" +
        """ "b":{"dtype":"F32","shape":[],"data_offsets":[8,12]}}""";

    private readonly TempFolder folder = new();

    private string Model => folder["model.safetensors"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Writes_sorted_keys_and_an_aligned_header()
    {
        SafeTensors.Write(
            Model,
            new Dictionary<string, NamedArray> { ["b"] = new([], [3]), ["a"] = new([1, 2], [1, 2]) },
            new Dictionary<string, string> { ["z"] = "10", ["k"] = "v" });

        Assert.Equal(Bytes(Header.Replace(" ", "").PadRight(144), 1, 2, 3), File.ReadAllBytes(Model));
    }

    [Fact]
    public void Reads_tensors_by_their_offsets_whatever_the_order_of_the_header()
    {
        File.WriteAllBytes(Model, Bytes(Header.Replace("[0,8]", "[4,12]").Replace("[8,12]", "[0,4]"), 1, 2, 3));
        var (tensors, metadata) = SafeTensors.Read(Model);

        Assert.Equal([1L, 2], tensors["a"].Shape);
        Assert.Equal([2f, 3], tensors["a"].Values);
        Assert.Equal([1f], tensors["b"].Values);
        Assert.Equal(new Dictionary<string, string> { ["k"] = "v", ["z"] = "10" }, metadata);
    }

    [Fact]
    public void Any_text_and_empty_tensors_survive_a_round_trip()
    {
        var metadata = new Dictionary<string, string> { ["Öktem"] = "{\"µ\": \"a\\b\"}\n" };
        SafeTensors.Write(Model, new Dictionary<string, NamedArray> { ["θ"] = new([0, 3], []) }, metadata);
        var read = SafeTensors.Read(Model);

        Assert.Equal(metadata, read.Metadata);
        Assert.Equal([0L, 3], read.Tensors["θ"].Shape);
    }

    [Theory]
    [InlineData("F32", "F16", "type is F16")]
    [InlineData("[8,12]", "[4,8]", "gap or overlap")]
    [InlineData("[8,12]", "[12,16]", "gap or overlap")]
    [InlineData("[8,12]", "[8]", "do not fit")]
    [InlineData("[1,2]", "[-1,-2]", "do not fit")]
    [InlineData("[1,2]", "[4611686018427387906]", "do not fit")]
    [InlineData("[],\"data_offsets\":[8,12]", "[1000000000000],\"data_offsets\":[8,4000000000008]", "cut short")]
    [InlineData("[],\"data_offsets\":[8,12]", "[0],\"data_offsets\":[8,8]", "after the last")]
    [InlineData("[1,2]", "null", "header")]
    [InlineData("\"b\"", "\"a\"", "header")]
    [InlineData("\"v\"", "null", "header")]
    [InlineData("\"v\"", "1", "header")]
    [InlineData("\"v\"", "\"\\ud800\"", "header")]
    [InlineData("\"b\"", "\"\\ud800\"", "header")]
    public void Refuses_a_wrong_header(string good, string bad, string cause)
    {
        File.WriteAllBytes(Model, Bytes(Header.Replace(good, bad), 1, 2, 3));
        Assert.Contains(cause, Refusal());
    }

    [Fact]
    public void Values_that_are_not_finite_are_neither_written_nor_read()
    {
        var diverged = new Dictionary<string, NamedArray> { ["a"] = new([1], [float.NaN]) };
        Assert.Throws<InvalidInputException>(() => SafeTensors.Write(Model, diverged, new Dictionary<string, string>()));
        Assert.False(File.Exists(Model));

        File.WriteAllBytes(Model, Bytes(Header, 1, float.PositiveInfinity, 3));
        Assert.Contains("\"a\": The value at [0, 1] is infinite", Refusal());
    }

    [Fact]
    public void Refuses_a_file_above_the_limit()
    {
        using (FileStream file = File.Create(Model))
            file.SetLength((256 << 20) + 1);
        Assert.Contains("over 256 MB", Refusal());
    }

    [Fact]
    public void Damage_gives_a_result_or_a_message()
    {
        Damage.Truncate(Bytes(Header, 1, 2, 3), path => SafeTensors.Read(path));
        Damage.Scramble(Bytes(Header, 1, 2, 3), path => SafeTensors.Read(path));
    }

    private static byte[] Bytes(string header, params float[] values) =>
        [.. BitConverter.GetBytes((long)header.Length), .. Encoding.ASCII.GetBytes(header), .. NpyBytes.Floats(values)];

    private string Refusal() => Assert.Throws<InvalidInputException>(() => SafeTensors.Read(Model)).Message;
}
