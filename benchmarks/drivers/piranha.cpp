// Piranha's side of the standard workloads. piranha.py builds it, and timing.py describes what it prints.
// Usage: piranha JOB THREADS SIZE FILE_A FILE_B
//   polynomials:  a product of integer polynomials.
//   poisson:      a product in Piranha's own type of Poisson series.
//   exact, float: a product of polynomials in exp(i*angle). SIZE is the order, or for floats the cutoff.
//   kepler:       (a/r)^3 cos 2f to the order SIZE.
// Reading, encoding and checking are not timed.
#include <piranha/init.hpp>
#include <piranha/kronecker_monomial.hpp>
#include <piranha/mp_integer.hpp>
#include <piranha/mp_rational.hpp>
#include <piranha/poisson_series.hpp>
#include <piranha/polynomial.hpp>
#include <piranha/settings.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <ctime>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <map>
#include <numeric>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

using namespace piranha;
using Names = std::vector<std::string>;
using Ints = std::vector<long>;
template <class C> using Poly = polynomial<C, k_monomial>;
using Poisson = poisson_series<Poly<rational>>;

struct Term { std::string coefficient; Ints exponents; bool cosine; Ints k; };
struct Text { Names variables, angles; std::vector<Term> terms; };

static Text read(const std::string &path)
{
    std::ifstream in(path);
    if (!in) throw std::runtime_error("cannot read " + path);
    Text text;
    std::string line, word;
    for (Names *names : {&text.variables, &text.angles}) {
        std::getline(in, line);
        std::istringstream words(line);
        words >> word >> word;
        while (words >> word) names->push_back(word);
    }
    Term t{"", Ints(text.variables.size()), true, Ints(text.angles.size())};
    while (in >> t.coefficient) {
        for (auto &n : t.exponents) in >> n;
        in >> word;
        t.cosine = word == "cos";
        for (auto &n : t.k) in >> n;
        text.terms.push_back(t);
    }
    return text;
}

// The checksum of checksums.py.
struct Checksum {
    static constexpr long P = 2147483647;
    long count = 0, residue = 0;
    double value = 0;

    static long power(long base, long n)
    {
        long result = 1;
        for (n = (n + P - 1) % (P - 1); n; n /= 2, base = base * base % P)
            if (n % 2) result = result * base % P;
        return result;
    }
    static long reduced(const integer &c) { return (static_cast<long>(c % integer(long(P))) + P) % P; }
    static long reduced(const rational &c) { return reduced(c.num()) * power(reduced(c.den()), -1) % P; }
    template <class E> static long monomial(long base, const E &exponents)
    {
        long result = 1;
        for (long n : exponents) {
            base = (base * base + 1) % P;
            result = result * power(base, n) % P;
        }
        return result;
    }
    template <class C, class E, class K> void add(const C &c, const E &exponents, bool cosine, const K &k)
    {
        long term = reduced(c) * monomial(1234567, exponents) % P;
        if (k.size()) {
            const long z = monomial(7654321, k), inverse = power(z, -1);
            term = (z + (cosine ? inverse : P - inverse)) * ((P + 1) / 2) % P * term % P;
        }
        ++count, residue = (residue + term) % P;
    }
    template <class E, class K> void add(double c, const E &, bool, const K &k)
    {
        double argument = 0;
        for (std::size_t j = 0; j < k.size(); ++j) argument += k[j] * (j + 1.0) / 10;
        ++count, value += c * std::cos(argument);
    }
    void print() const { std::cout << count << ' ' << std::setprecision(17) << residue + value << std::endl; }
};

// Piranha sorts symbols by name, so they are named by position: v0, v1, ...
static Names names(const std::string &prefix, std::size_t n)
{
    Names result;
    for (std::size_t j = 0; j < n; ++j) result.push_back(prefix + std::to_string(j));
    return result;
}

static symbol_set symbols(const std::string &prefix, std::size_t n)
{
    symbol_set set;
    for (auto &name : names(prefix, n)) set.add(name);
    return set;
}

template <class C> void add(Poly<C> &p, const C &c, const Ints &exponents)
{
    if (p.get_symbol_set().size() == 0) p.set_symbol_set(symbols("v", exponents.size()));
    p.insert(typename Poly<C>::term_type(c, k_monomial(exponents.begin(), exponents.end())));
}

template <class S, class C> void add_trig(S &s, const C &c, bool cosine, const Ints &k)
{
    if (s.get_symbol_set().size() == 0) s.set_symbol_set(symbols("a", k.size()));
    rtk_monomial key(k.begin(), k.end());
    key.set_flavour(cosine);
    s.insert(typename S::term_type(c, key));
}

static Poisson poisson(const Text &text)
{
    Poisson s;
    for (auto &t : text.terms) {
        Poly<rational> p;
        add(p, rational(t.coefficient), t.exponents);
        add_trig(s, p, t.cosine, t.k);
    }
    return s;
}

static void check_poisson(const Poisson &s, Checksum &sum)
{
    for (auto &t : s._container())
        for (auto &u : t.m_cf._container())
            sum.add(u.m_cf, u.m_key.unpack(t.m_cf.get_symbol_set()), t.m_key.get_flavour(),
                    t.m_key.unpack(s.get_symbol_set()));
}

static double now()
{
    if (settings::get_n_threads() == 1) return double(std::clock()) / CLOCKS_PER_SEC;
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

template <class Work, class Check> void serve(Work work, Check check)
{
    Checksum sum;
    check(work(), sum);
    sum.print();
    for (std::string line; std::getline(std::cin, line);) {
        const double start = now();
        double spent = 0;
        long calls = 0;
        for (; spent < 0.02; ++calls) {
            const auto result = work();
            spent = now() - start;
        }
        std::cout << spent / calls << std::endl;
    }
}

static void polynomials(const Text &a, const Text &b)
{
    Poly<integer> x, y;
    for (auto &t : a.terms) add(x, integer(t.coefficient), t.exponents);
    for (auto &t : b.terms) add(y, integer(t.coefficient), t.exponents);
    serve([&] { return x * y; }, [](const Poly<integer> &r, Checksum &sum) {
        for (auto &t : r._container()) sum.add(t.m_cf, t.m_key.unpack(r.get_symbol_set()), true, Ints{});
    });
}

// Exact coefficients become integers over one denominator per operand.
struct Exact {
    using Number = integer;
    integer den{2};
    explicit Exact(const Text &text)
    {
        for (auto &t : text.terms) den *= (rational(t.coefficient) * den / 2).den();
    }
    integer encode(const Term &t) const { return (rational(t.coefficient) * den).num(); }
    rational decode(const integer &c, const Exact &other) const { return rational(c, den * other.den); }
};

struct Float {
    using Number = double;
    explicit Float(const Text &) {}
    double encode(const Term &t) const { return std::stod(t.coefficient); }
    double decode(double c, const Float &) const { return c; }
};

// a is a cosine series. Write z = exp(i*angle), multiply a by b's canonical
// half (c z^k for each term), then fold z^-k onto z^k. The fold is timed.
// Each degree of a meets only the part of b that survives the truncation,
// which is faster than Piranha's automatic truncation.
template <class Code, class Keep> void laurent(const Text &a, const Text &b, long degree, Keep keep)
{
    using C = typename Code::Number;
    const Code code_a(a), code_b(b);
    const std::size_t nv = a.variables.size();
    const bool cosine = b.terms[0].cosine;
    auto key = [](const Term &t, int sign) {
        Ints all = t.exponents;
        for (auto n : t.k) all.push_back(sign * n);
        return all;
    };
    auto grade = [=](const Term &t) {
        return degree ? std::accumulate(t.exponents.begin(), t.exponents.end(), 0L) : 0L;
    };
    std::map<long, Poly<C>> x, y;
    for (auto &t : a.terms)
        for (int sign : {1, -1}) add(x[grade(t)], C(code_a.encode(t) / 2), key(t, sign));
    for (auto &t : b.terms) {
        const C c = code_b.encode(t);
        for (auto &piece : x)
            if (piece.first + grade(t) <= degree) add(y[piece.first], c, key(t, 1));
    }
    const symbol_set set = x.begin()->second.get_symbol_set();
    auto work = [&] {
        Poly<C> raw, folded;
        for (auto &piece : y) {
            if (raw.empty()) raw = x[piece.first] * piece.second;
            else raw += x[piece.first] * piece.second;
        }
        folded.set_symbol_set(set);
        folded._container().rehash(raw.size());
        for (auto &t : raw._container()) {
            auto v = t.m_key.unpack(set);
            auto lead = std::find_if(v.begin() + nv, v.end(), [](long n) { return n != 0; });
            if (lead == v.end() && !cosine) continue;
            if (lead != v.end() && *lead < 0) {
                for (; lead != v.end(); ++lead) *lead = -*lead;
                if (!cosine) math::negate(t.m_cf);
            }
            folded.insert(typename Poly<C>::term_type(std::move(t.m_cf), k_monomial(v.begin(), v.end())));
        }
        keep(folded);
        return folded;
    };
    serve(work, [&](const Poly<C> &r, Checksum &sum) {
        for (auto &t : r._container()) {
            auto v = t.m_key.unpack(set);
            sum.add(code_a.decode(t.m_cf, code_b), Ints(v.begin(), v.begin() + nv), cosine,
                    Ints(v.begin() + nv, v.end()));
        }
    });
}

template <class S> void drop_below(S &s, double cut)
{
    auto &terms = s._container();
    if (cut > 0)
        for (auto it = terms.begin(); it != terms.end();)
            it = std::abs(it->m_cf) < cut ? terms.erase(it) : std::next(it);
}

// (a/r)^3 (2 cos^2 f - 1), where a/r = 1 + 2 e S, cos f = 2 (1 - e^2) S - e
// and S is the sum over k >= 1 of J_k(k e) cos(k M) / e.
static Poisson kepler(int degree)
{
    Poisson s;
    for (long k = 1; k <= degree + 1; ++k) {
        Poly<rational> bessel;
        rational c = math::pow(rational(k, 2), k) / math::factorial(integer(k));
        for (long j = 0; k + 2 * j - 1 <= degree; ++j) {
            add(bessel, c, {k + 2 * j - 1});
            c *= rational(-k * k, 4 * (j + 1) * (k + j + 1));
        }
        add_trig(s, bessel, true, {k});
    }
    const Poisson e{Poly<rational>{"v0"}};
    const Poisson inverse_r = 1 + 2 * e * s, cos_f = 2 * (1 - e * e) * s - e;
    return inverse_r * inverse_r * inverse_r * (2 * (cos_f * cos_f) - 1);
}

int main(int argc, char **argv)
try {
    if (argc != 6) throw std::runtime_error("usage: piranha JOB THREADS SIZE FILE_A FILE_B");
    const std::string job = argv[1];
    const double size = std::stod(argv[3]);
    init();
    settings::set_n_threads(std::stoi(argv[2]));
    if (job == "kepler") {
        Poly<rational>::set_auto_truncate_degree(int(size));
        serve([=] { return kepler(int(size)); }, check_poisson);
        return 0;
    }
    const Text a = read(argv[4]), b = read(argv[5]);
    if (job == "polynomials") {
        polynomials(a, b);
    } else if (job == "poisson") {
        const Poisson x = poisson(a), y = poisson(b);
        serve([&] { return x * y; }, check_poisson);
    } else if (job == "exact") {
        laurent<Exact>(a, b, long(size), [](Poly<integer> &) {});
    } else if (job == "float") {
        laurent<Float>(a, b, 0, [=](Poly<double> &p) { drop_below(p, size); });
    } else {
        throw std::runtime_error("unknown job " + job);
    }
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
