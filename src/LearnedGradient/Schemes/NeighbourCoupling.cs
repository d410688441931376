using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>What a scheme has learned for one iteration on a volume.</summary>
/// <param name="Blend">For the image and then the correction, how much of each neighbour to take: <c>[2, distance]</c>.</param>
/// <param name="Edge">The difference between slices at which half of that is taken.</param>
/// <param name="Update">The network, which takes the neighbours' channels and then the correction.</param>
internal sealed record VolumeIteration(Tensor Blend, Tensor Edge, Update Update);

/// <summary>
/// Solves a volume with a scheme that was trained on volumes. Each iteration blends a slice with its neighbours where they are
/// alike, and its network also sees how they differ. The blend has few weights, so a short run finds it; the network can go on
/// from there. The formulas here are part of model format 3.
/// </summary>
/// <param name="scheme">The scheme.</param>
/// <param name="neighbours">The slices on each side that an iteration sees.</param>
/// <param name="learned">An iteration, given the conditions of a slice and the <see cref="VolumeConditions"/>.</param>
internal sealed class NeighbourCoupling(IPyramidScheme scheme, int neighbours, Func<int, Tensor, Tensor, VolumeIteration> learned)
    : SliceCoupling(scheme)
{
    // The differences are small beside the image, and their weights start at zero, so those must move faster than the others.
    private const double DifferenceGain = 5;

    private const int Block = NeighbourInputs.Block;

    // An axial gain of 1, up to rounding.
    private const double FullGain = 0.999;

    private double axialGain;

    /// <summary>The channels that so many neighbours on each side add to a network's input.</summary>
    public static int Channels(int neighbours) => 4 * neighbours;

    public override Tensor Amplitude(Tensor guess) => Pyramids.Amplitude(guess.unsqueeze(0));

    public override Tensor Refine(ProblemLevel level, Tensor guess, Tensor measured, Tensor unit)
    {
        // The first level is the cheapest to probe, and all have the same slices.
        axialGain = VolumeConditions.AxialGain(level, guess);

        // Operators on single slices see every face, and so do rays that stay within their slice.
        return level.Forward.Domain.Shape.Count > 2 && axialGain < FullGain
            ? FlatFaces.Sharpen(level, guess, level.Restrict.Apply(measured) / unit)
            : guess;
    }

    public override Func<int, Update> Updates(ProblemLevel level, Tensor g, Tensor unit, int[] iterations, bool isLast)
    {
        Tensor sample = level.Restrict.Apply(level.Volume!.Sample) / unit;
        Tensor ofSlices = level.Conditions?.Invoke(sample).mean([0]) ?? sample.new_zeros(ProblemLevel.ConditionCount);
        Tensor ofVolume = VolumeConditions.Of(level.Volume, sample, axialGain);
        return iteration => (correction, state, runs) => is_grad_enabled() || !state.IsPlain()
            ? Step(learned(iteration, ofSlices, ofVolume), correction, state)
            : StepInPlace(learned(iteration, ofSlices, ofVolume), correction.contiguous(), state, runs);
    }

    /// <summary>The plain version: for training and other devices, and the reference for <see cref="NeighbourInputs"/>.</summary>
    private Tensor Step(VolumeIteration iteration, Tensor correction, Tensor state)
    {
        if (is_grad_enabled())
        {
            (Tensor head, Tensor change) = Inputs(iteration, state.select(1, 0), correction, new Extent(0, (int)state.size(0)));
            return iteration.Update(head, cat([state.narrow(1, 0, 1) + change, state.narrow(1, 1, state.size(1) - 1)], 1));
        }

        return InBatches(state, (image, slices, part) =>
        {
            (Tensor head, Tensor change) = Inputs(iteration, image, correction, slices);
            part.narrow(1, 0, 1).add_(change);
            part.copy_(iteration.Update(head, part));
        });
    }

    private unsafe Tensor StepInPlace(VolumeIteration iteration, Tensor correction, Tensor state, PixelRuns? runs)
    {
        (int count, int channels) = ((int)state.size(0), (int)state.size(1));
        (int rows, int columns) = ((int)state.size(2), (int)state.size(3));
        var inputs = new NeighbourInputs(
            rows, columns, Shares(iteration).ToFloats(), iteration.Edge.ToSingle(), (float)DifferenceGain);
        return InBatches(state, (image, slices, part) =>
        {
            PixelRuns own = runs?.Part(slices) ?? PixelRuns.All(slices.Count, rows, columns);
            if (own.IsEmpty)
                return;

            Tensor head = empty([slices.Count, Channels(neighbours) + 1, rows, columns], ScalarType.Float32);
            inputs.Write(
                image.Address(), correction.Address(), slices, Neighbours(slices, count), own, head.Address(), part.Address(),
                channels);
            part.CopyFrom(iteration.Update(head, part, own));
        });
    }

    /// <summary>
    /// The state is most of the memory, so it is updated in place. Its neighbours must still see a slice's old image.
    /// </summary>
    private static Tensor InBatches(Tensor state, Action<Tensor, Extent, Tensor> update)
    {
        using Tensor image = state.select(1, 0).Copy();
        foreach (Extent slices in OrthogonalPlanes.Batches(state, least: 1))
        {
            using DisposeScope scope = NewDisposeScope();
            update(image, slices, state.Part(slices));
        }

        return state.alias();
    }

    /// <summary>For the image and the correction, the share of each neighbour in order.</summary>
    private static Tensor Shares(VolumeIteration iteration) => cat([iteration.Blend.flip(1), iteration.Blend], 1);

    /// <summary>The network's channels beside the state, and what the blend adds to the image, for some of the slices.</summary>
    private (Tensor Head, Tensor Change) Inputs(VolumeIteration iteration, Tensor image, Tensor correction, Extent slices)
    {
        using DisposeScope scope = NewDisposeScope();
        Tensor index = tensor(Neighbours(slices, (int)image.size(0)), device: image.device);
        (Tensor ofImage, Tensor ofCorrection) = (Differences(image), Differences(correction));
        Tensor power = nn.functional.avg_pool2d(ofImage.detach().square(), [Block, Block], [Block, Block], ceil_mode: true);
        Tensor likeness = Pyramids.Resize((power / iteration.Edge.square() + 1).reciprocal(), image.shape[1..]);
        Tensor shares = Shares(iteration);

        Tensor head = cat([ofImage * DifferenceGain, ofCorrection * DifferenceGain, Own(correction) + Blend(ofCorrection, 1)], 1);
        return scope.MoveToOuter(head, Blend(ofImage, 0));

        Tensor Own(Tensor volume) => volume.narrow(0, slices.First, slices.Count).unsqueeze(1);

        Tensor Differences(Tensor volume) => volume.index_select(0, index).unflatten(0, slices.Count, -1) - Own(volume);

        Tensor Blend(Tensor differences, int kind) =>
            shares[kind].view(1, 1, -1).matmul((differences * likeness).flatten(2)).view([slices.Count, 1, .. image.shape[1..]]);
    }

    /// <summary>Beyond its ends a volume is mirrored, so that the last slice too has other slices on both sides.</summary>
    private long[] Neighbours(Extent slices, int count) =>
    [
        .. from slice in Enumerable.Range(slices.First, slices.Count)
           from offset in Enumerable.Range(-neighbours, 2 * neighbours + 1)
           where offset != 0
           let period = 2 * (count - 1)
           let place = Math.Abs(slice + offset) % period
           select (long)Math.Min(place, period - place),
    ];
}
