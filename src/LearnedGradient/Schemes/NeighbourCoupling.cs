namespace LearnedGradient;

/// <summary>
/// Solves a volume with networks that were trained on volumes. Beside its own slice, each sees how the image and the correction
/// of the neighbouring slices differ from it. The formulas here are part of model format 3.
/// </summary>
/// <param name="scheme">The scheme.</param>
/// <param name="neighbours">The slices on each side that a network sees.</param>
/// <param name="network">
/// From an iteration and the volume's features to its update, which takes the neighbours' channels and then the correction.
/// </param>
internal sealed class NeighbourCoupling(IPyramidScheme scheme, int neighbours, Func<int, Tensor, Update> network)
    : SliceCoupling(scheme)
{
    // The differences are small beside the image, and their weights start at zero. In short trials, those had to move about ten
    // times as fast as the others could bear to.
    private const double DifferenceGain = 8;

    private double axialGain;

    /// <summary>The channels that so many neighbours on each side add to a network's input.</summary>
    public static int Channels(int neighbours) => 4 * neighbours;

    public override Tensor Amplitude(Tensor guess) => Pyramids.Amplitude(guess.unsqueeze(0));

    /// <summary>The first level is the cheapest to probe, and all have the same slices.</summary>
    public override Tensor Refine(ProblemLevel level, Tensor guess, Tensor measured, Tensor unit)
    {
        axialGain = VolumeConditions.AxialGain(level, guess);
        return guess;
    }

    public override Func<int, Update> Updates(ProblemLevel level, Tensor g, Tensor unit, int[] iterations, bool isLast)
    {
        Tensor sample = level.Restrict.Apply(level.Volume!.Sample) / unit;

        // The features of slices belong to the networks for slices, which learning from a volume must leave as they are.
        Tensor ofSlices = Scheme.Features(level, sample).mean([0]).detach();
        Tensor features = cat([ofSlices, VolumeConditions.Of(level.Volume, sample, axialGain)]);
        return iteration => (correction, state) => Step(network(iteration, features), correction, state);
    }

    private Tensor Step(Update update, Tensor correction, Tensor state)
    {
        if (is_grad_enabled())
            return update(Head(state.select(1, 0), correction, new Extent(0, (int)state.size(0))), state);

        // The state is most of the memory, so it is updated in place. Its neighbours must still see a slice's old image.
        using Tensor image = state.select(1, 0).clone();
        foreach (Extent slices in OrthogonalPlanes.Batches(state, least: 1))
        {
            using DisposeScope scope = NewDisposeScope();
            Tensor part = state.narrow(0, slices.First, slices.Count);
            part.CopyFrom(update(Head(image, correction, slices), part));
        }

        return state.alias();
    }

    /// <summary>Beyond its ends a volume is mirrored, so that the last slice too has neighbours with noise of their own.</summary>
    private Tensor Head(Tensor image, Tensor correction, Extent slices)
    {
        int period = Math.Max(1, 2 * ((int)image.size(0) - 1));
        long[] places =
        [
            .. from slice in Enumerable.Range(slices.First, slices.Count)
               from offset in Enumerable.Range(-neighbours, 2 * neighbours + 1)
               where offset != 0
               let place = Math.Abs(slice + offset) % period
               select (long)Math.Min(place, period - place),
        ];
        Tensor index = tensor(places, device: image.device);
        return cat([Differences(image), Differences(correction), Own(correction)], 1);

        Tensor Own(Tensor volume) => volume.narrow(0, slices.First, slices.Count).unsqueeze(1);

        Tensor Differences(Tensor volume) =>
            volume.index_select(0, index).unflatten(0, slices.Count, -1).sub(Own(volume)).mul_(DifferenceGain);
    }
}
