namespace LearnedGradient.Tests;

public sealed class TransmissionTests
{
    [Fact]
    public void Flats_and_darks_are_averaged_and_taken_out()
    {
        Tensor readings = Tensors.From([60, 45, 7, 110, 20, 7], 2, 3);
        Tensor flats = Tensors.From([100, 200, 5, 120, 240, 5], 2, 3), dark = Tensors.From([10, 20, 5], 3);
        Assert.Equal([0.5f, 0.125f, 0, 1, 0, 0], Preprocessing.CorrectFlatAndDark(readings, flats, dark).ToFloats());
        Assert.Equal(60, readings.ToFloats()[0]);
    }

    [Fact]
    public void Air_takes_out_the_drift_of_the_source_and_ignores_dead_cells()
    {
        Tensor readings = Tensors.From([50, 90, 110, 20, 0, 80], 2, 3);
        Assert.Equal([0.5f, 0.9f, 1.1f, 0.25f, 0, 1], Preprocessing.NormalizeByAir(readings, ^2..).ToFloats());
    }

    [Fact]
    public void The_log_fills_what_has_none_from_its_neighbours()
    {
        static float T(float integral) => MathF.Exp(-integral);
        float[] transmission = [T(1), 0, -3, T(4), 0, 0, 0, 0, float.NaN, T(6), T(7), float.PositiveInfinity];
        float[] result = Preprocessing.NegativeLog(Tensors.From(transmission, 3, 4), out int repaired).ToFloats();
        Assert.Equal([1, 2, 3, 4, 3.5f, 4, 5, 5.5f, 6, 6, 7, 7], result.Select(value => MathF.Round(value, 4)));
        Assert.Equal(8, repaired);
    }

    [Fact]
    public void The_log_of_nothing_but_zeros_is_blank()
    {
        Assert.Equal(new float[6], Preprocessing.NegativeLog(Tensors.From(new float[6], 2, 3), out int repaired).ToFloats());
        Assert.Equal(6, repaired);
    }

    [Fact]
    public void Wrong_shapes_and_ranges_are_refused()
    {
        Tensor readings = Tensors.From(new float[6], 2, 3);
        Assert.Throws<ArgumentException>(() => Preprocessing.CorrectFlatAndDark(readings, Tensors.From([1, 1], 2)));
        Assert.Throws<ArgumentException>(() => Preprocessing.NormalizeByAir(readings, 2..4));
        Assert.Throws<ArgumentException>(() => Preprocessing.RemoveStripes(Tensors.From(new float[6], 1, 2, 3)));
    }
}
