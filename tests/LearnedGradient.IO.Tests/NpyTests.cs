namespace LearnedGradient.IO.Tests;

public sealed class NpyTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("b1", "01", 1f, "bool")]
    [InlineData("i1", "FE", -2f, "int8")]
    [InlineData("u1", "FE", 254f, "uint8")]
    [InlineData("i2", "FF00", -256f, "int16")]
    [InlineData("u2", "FF00", 65280f, "uint16")]
    [InlineData("i4", "FFFFFF00", -256f, "int32")]
    [InlineData("u4", "80000000", 2147483648f, "uint32")]
    [InlineData("i8", "FFFFFF0000000000", -1099511627776f, "int64")]
    [InlineData("u8", "8000000000000000", 9223372036854775808f, "uint64")]
    [InlineData("f2", "C100", -2.5f, "float16")]
    [InlineData("f4", "C0200000", -2.5f, "float32")]
    [InlineData("f8", "C004000000000000", -2.5f, "float64")]
    [InlineData("f12", "0000C000A000000000000000", -2.5f, "float96")]
    [InlineData("f16", "123456789ABCC000A000000000000000", -2.5f, "float128")]
    [InlineData("f16", "123456789ABC00000000000000000000", 0f, "float128")]
    public void Reads_every_real_type_in_both_byte_orders(string code, string bigEndianHex, float expected, string name)
    {
        byte[] bytes = Convert.FromHexString(bigEndianHex);
        Assert.Equal([expected], ReadAll(Save(NpyBytes.Of(">" + code, "1, 1", bytes))));

        Array.Reverse(bytes);
        string path = Save(NpyBytes.Of("<" + code, "1, 1", bytes));
        Assert.Equal([expected], ReadAll(path));
        Assert.Equal(name, Npy.OpenArray(path).Type);
    }

    [Theory]
    [InlineData(1, "{'descr': '|u1', 'fortran_order': False, 'shape': (1L, 2L), }")]
    [InlineData(2, "{'shape':(1,2,),'fortran_order':False,'descr':'u1'}")]
    [InlineData(3, "{\"descr\": \"|u1\", \"fortran_order\": False, \"shape\": ( 1, 2 )}")]
    public void Reads_every_version_and_spelling_of_the_header(byte version, string header) =>
        Assert.Equal([7f, 9f], ReadAll(Save(NpyBytes.WithHeader(header, [7, 9], version))));

    [Theory]
    [InlineData(1, 2, 3)]
    [InlineData(4, 3, 2)]
    [InlineData(3, 70, 61)]
    [InlineData(1100, 65, 63)]
    public void Reads_slices_of_both_axis_orders_in_any_sequence(int slices, int rows, int columns)
    {
        byte[] cOrder = new byte[slices * rows * columns], fortranOrder = new byte[cOrder.Length];
        new Random(1).NextBytes(cOrder);
        for (int i = 0; i < cOrder.Length; i++)
            fortranOrder[i / (rows * columns) + slices * (i / columns % rows + rows * (i % columns))] = cOrder[i];

        foreach (byte[] data in new[] { cOrder, fortranOrder })
        {
            using ISliceReader reader = Npy.Open(Save(NpyBytes.Of("|u1", $"{slices}, {rows}, {columns}", data, data != cOrder)));
            Assert.Equal(new StackShape(slices, rows, columns, IsStack: true), reader.Shape);
            float[] values = new float[rows * columns];
            foreach (int slice in new[] { slices - 1, 0, slices / 2, slices - 1 })
            {
                reader.Read(slice, values);
                Assert.Equal(cOrder.Skip(slice * values.Length).Take(values.Length).Select(value => (float)value), values);
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Reading_a_slice_of_a_large_stack_takes_little_memory(bool fortranOrder)
    {
        string path = Save(NpyBytes.Of("|u1", "100000, 32, 32", [], fortranOrder));
        using (FileStream file = File.OpenWrite(path))
            file.SetLength(file.Length + 100000 * 32 * 32);

        long before = GC.GetAllocatedBytesForCurrentThread();
        using ISliceReader reader = Npy.Open(path);
        reader.Read(99999, new float[32 * 32]);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20 << 20);
    }

    [Theory]
    [InlineData("'<c8'", "1, 1", "complex")]
    [InlineData("'|O'", "1, 1", "Python objects")]
    [InlineData("'<U2'", "1, 1", "strings")]
    [InlineData("[('a', '<f4')]", "1, 1", "structured")]
    [InlineData("'<f3'", "1, 1", "unknown type")]
    [InlineData("'<f4'", "", "is 0-D")]
    [InlineData("'<f4'", "2,", "is 1-D")]
    [InlineData("'<f4'", "2, 0, 2, 2", "is 4-D")]
    [InlineData("'<f4'", "0, 2", "is empty")]
    [InlineData("'<f4'", "-1, 2", "damaged")]
    [InlineData("'<f4'", "1, 3", "cut short")]
    [InlineData("'<f4'", "4294967296, 4294967296, 4294967296", "cut short")]
    public void Refuses_what_is_not_slices_of_real_numbers(string type, string shape, string cause)
    {
        string header = $"{{'descr': {type}, 'fortran_order': False, 'shape': ({shape})}}";
        Assert.Contains(cause, Refusal(NpyBytes.WithHeader(header, new byte[8])));
    }

    [Fact]
    public void Refuses_a_slice_above_the_limit() =>
        Assert.Contains("values in a slice", Refusal(NpyBytes.Of("|u1", "4097, 8192", new byte[4097 * 8192])));

    [Theory]
    [InlineData(double.NaN, false, "[1, 0, 2] is not a number")]
    [InlineData(double.NegativeInfinity, true, "[0, 0, 2] is infinite")]
    [InlineData(1e39, false, "too large for float32")]
    public void Names_the_position_of_a_value_that_is_not_finite(double value, bool fortranOrder, string message)
    {
        byte[] data = new byte[2 * 2 * 3 * 8];
        BitConverter.GetBytes(value).CopyTo(data, 8 * 8);
        Assert.Contains(message, Refusal(NpyBytes.Of("<f8", "2, 2, 3", data, fortranOrder)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Damage_gives_a_result_or_a_message(bool fortranOrder)
    {
        byte[] whole = NpyBytes.Of("<f4", "2, 1, 3", NpyBytes.Floats(1, 2, 3, 4, 5, 6), fortranOrder, version: 2);
        Damage.Truncate(whole, path => ReadAll(path));
        Damage.Scramble(whole, path => ReadAll(path));
    }

    [Theory]
    [InlineData(false, "1, 2")]
    [InlineData(true, "1, 1, 2")]
    public void Writes_the_bytes_that_NumPy_writes(bool isStack, string shape)
    {
        using (ISliceWriter writer = Npy.Create(folder["out.npy"], new StackShape(1, 1, 2, isStack)))
        {
            writer.Write([1.5f, -2]);
            writer.Commit();
        }

        string header = $"{{'descr': '<f4', 'fortran_order': False, 'shape': ({shape}), }}".PadRight(117) + "\n";
        Assert.Equal(NpyBytes.WithHeader(header, NpyBytes.Floats(1.5f, -2)), File.ReadAllBytes(folder["out.npy"]));
    }

    [Fact]
    public void An_unfinished_stack_leaves_the_old_file_alone()
    {
        string path = Save([.. "old"u8]);
        using (ISliceWriter writer = Npy.Create(path, new StackShape(2, 1, 1, IsStack: true)))
        {
            writer.Write([1]);
            Assert.Throws<InvalidOperationException>(writer.Commit);
        }

        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Root))));
    }

    [ReferenceTheory]
    [InlineData("reference/ellipses/noisy.npy", 1201840.737875985)]
    [InlineData("reference/heads/counts.npy", 4715523538)]
    public void Reference_files_have_the_sum_that_NumPy_finds(string file, double sum) =>
        Assert.Equal(sum, ReadAll(ReferenceData.PathOf(file)).Sum(value => (double)value), tolerance: 1e-4);

    private static float[] ReadAll(string path)
    {
        using ISliceReader reader = Npy.Open(path);
        int length = reader.Shape.SliceLength;
        float[] values = new float[reader.Shape.Slices * length];
        for (int slice = 0; slice < reader.Shape.Slices; slice++)
            reader.Read(slice, values.AsSpan(slice * length, length));
        return values;
    }

    private string Save(byte[] bytes)
    {
        File.WriteAllBytes(folder["array.npy"], bytes);
        return folder["array.npy"];
    }

    private string Refusal(byte[] bytes) => Assert.Throws<InvalidInputException>(() => ReadAll(Save(bytes))).Message;
}
