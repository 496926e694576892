"""The largest inputs that ghxlab accepts. Larger ones raise `InputError`; docs/limits.md lists the limits for users."""

# Files and tables
LARGEST_FILE = 20 * 2**20  # bytes
LARGEST_UNPACKED_WORKBOOK = 300 * 2**20  # bytes
MAX_CELLS = 5_000_000
MAX_COLUMNS = 1000
MAX_SHEET_ROWS = 1_048_575  # a spreadsheet's rows, minus one for the headings
MAX_SHEET_COLUMNS = 16_384  # a spreadsheet's columns; further time series go on further sheets
LONGEST_NAME = 200  # characters
LONGEST_SOURCE = 500  # characters in the source of an assumed value

# Plants and heat networks
MAX_BOREHOLES = 10_000
MAX_PIPES = 20_000
MAX_RINGS_OF_A_PLANT = 50
MAX_CONSUMERS = 10_000
MAX_NODES = 40_000  # positions of the nodes of a heat network
MAX_PIPE_CORNERS = 10_000  # of one pipe of a heat network
MAX_SOURCES = 200
MAX_HEAT_PUMPS = 500
MAX_ENTRIES = 200  # components, valve types, points of a pump's curve, or rows of a heat pump's table
MAX_LAYERS = 100  # of the ground
MAX_PIPE_TABLES = 200  # tables of pipes, or rows of one
MAX_ASSUMED = 200  # values that are marked as assumed
MAX_FLUID_ROWS = 2000
MAX_VALVE_SETTINGS = 1000
MAX_SUPPLY_CURVE_ROWS = 100
MAX_YEARS_IN_A_SERIES = 30  # of a plant's hourly series
MAX_TEST_READINGS = 10_000  # that a response test keeps; the rows of a longer file are averaged
MAX_SAMPLES = 1_000_000  # of a heat network's time series

# Land
MAX_CORNERS = 5000  # of the boundary, and of all no-go zones together
MAX_OUTLINES = 500  # parcels, and no-go zones
MAX_MAP_POINTS = 200_000  # in a GeoJSON file, and in all files of one heat network
MAX_MAP_FILES = 20  # from which one heat network is read
MAX_NEAR_PAIRS = 500_000  # of ends and lines of a heat network that lie within the joining distance
WIDEST_LAND = 10_000  # m
WIDEST_NETWORK = 100_000  # m; of a heat network that is read from a map
MAX_LAID_OUT_BOREHOLES = 1000  # that `lay_out` places

# Simulations
MAX_YEARS = 100
MAX_STEPS = 2_000_000
MAX_SIMULATED_BOREHOLES = 2000
MAX_MIXED = 100  # boreholes whose heat flows are computed one by one
MAX_TILTED = 200  # open boreholes of a simulated field in which any is tilted
MAX_UNIT_STEPS = 10_000_000  # heat pumps times time steps
MAX_BOREHOLE_STEPS = 20_000_000  # boreholes times time steps, in `borehole_heat`
MAX_COLD_SOURCES = 50  # of a cold network
MAX_CONSUMER_STEPS = 40_000_000  # consumers times time steps

# Sweeps and optimization
MAX_POINTS = 1_000_000
MAX_SWEPT_VALUES = 100_000_000  # values in the result of a sweep
MAX_HYBRID_DEPTHS = 200  # on the curve of `size_hybrid`
MAX_OUTAGES = 100  # for which `size_pipes` sizes a network
MAX_RANGES = 4  # continuous ranges that `optimize` may vary
MAX_COMBINATIONS = 200  # combinations of discrete options in `optimize`

# Apps
MAX_EXPLORER_AXIS_VALUES = 100  # along one axis of the sweep explorer
MAX_EXPLORED_KEYS = 30  # sliders and lists in `explore`
MAX_EXPLORED_OPTIONS = 500  # of one list in `explore`
MAX_ANTIFREEZE_CANDIDATES = 200  # simulations in the antifreeze app
